import { fromCallback, type EventObject } from 'xstate';
import type { Sealed } from '../../machines/sealed.js';
import type { ActorInput } from '../../machines/session/base.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { verdictOf } from '../calls/chart-events.js';
import { runtimeOf } from '../calls/runtime.js';
import { sendSignIn, type SignInCalls } from '../calls/sign-in.js';
import { isRateLimit, meaningOf } from '../protocol/meanings.js';
import { rateLimitError } from '../protocol/rate-limit.js';
import { createRequest, type Request } from '../protocol/request.js';
import { heedRateLimit } from './dialing.js';
import { createOwnCalls } from './own-call.js';

/** Refusals of initialize that concern the API key or the device, and that no other try would cure. */
function isTurnedAway(error: BlazeauthError): boolean {
  const { cause, about } = meaningOf(error);
  return (
    error.code === 'status' && (about === 'device' || cause === 'wrongApiKey' || cause === 'otherDevice')
  );
}

/** Brings a new session to where the old one stood. */
export const replay = fromCallback<EventObject, ActorInput>(({ input, sendBack }) => {
  const runtime = runtimeOf(input);
  const { session, settings } = runtime;
  const calls = createOwnCalls(runtime);

  function remembered(): SignInCalls<Request> {
    const { identity, proof, subscribed } = session.getSnapshot().context;
    const subscribe = createRequest(settings, 'setPanelEventsSubscription', [true]);
    return {
      initialize: (identity as Sealed<Request> | null)?.reveal(),
      authorize: (proof as Sealed<Request> | null)?.reveal(),
      subscribe: subscribed && subscribe.type !== 'nothing' ? subscribe : undefined,
    };
  }

  /** Only a verdict on the user is the last word. Any other failure costs this link, and earns another try. */
  function send(request: Request): Promise<void> {
    return new Promise((goOn) => {
      calls.send(request, (error) => {
        if (!error) return goOn();
        const denial = verdictOf(request, error);
        if (denial) {
          // After a logout the verdict concerns nobody.
          if (!runtime.dispatcher.user.is('wish', 'out')) sendBack({ type: 'server.deauthorized', denial });
          goOn();
        } else if (request.name === 'initialize' && isTurnedAway(error)) {
          sendBack({ type: 'link.failed', error });
        } else giveUpLink(error);
      });
    });
  }

  function giveUpLink(cause: BlazeauthError): void {
    const isLimit = cause.code === 'status' && isRateLimit(cause);
    const error = isLimit ? rateLimitError(cause.retryAfter) : cause;
    heedRateLimit(runtime, error);
    sendBack({ type: 'link.lost', error });
  }

  void sendSignIn(remembered, send).then(() => sendBack({ type: 'replay.done' }));
  return calls.dispose;
});
