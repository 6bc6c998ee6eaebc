import { fromCallback, type EventObject } from 'xstate';
import type { Sealed } from '../../machines/sealed.js';
import type { ActorInput } from '../../machines/session/base.js';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { rateLimitError } from '../protocol/rate-limit.js';
import { createRequest, type Request } from '../protocol/request.js';
import { denialOf } from '../calls/chart-events.js';
import { heedRateLimit } from './dialing.js';
import { createOwnCalls } from './own-call.js';
import { runtimeOf } from '../calls/runtime.js';

/** Brings a new session to where the old one stood: initialize, then authorize and subscribe. */
export const replay = fromCallback<EventObject, ActorInput>(({ input }) => {
  const runtime = runtimeOf(input);
  const { session, settings } = runtime;
  const calls = createOwnCalls(runtime);

  /** A passing failure costs this link and earns another try; `refused` deals with a lasting one. */
  function send(request: Request, refused: (error: BlazeauthError) => void, next: () => void): void {
    calls.send(request, (error) => {
      if (error?.retryable) return giveUpLink(error);
      if (error) refused(error);
      if (session.getSnapshot().hasTag('connected')) next();
    });
  }

  function giveUpLink(cause: BlazeauthError): void {
    const isLimit = cause.statusName === 'RateLimited' || cause.statusName === 'TooManyRequests';
    const error = isLimit ? rateLimitError(cause.retryAfter) : cause;
    heedRateLimit(runtime, error);
    session.send({ type: 'link.lost', error });
  }

  function deauthorize(error: BlazeauthError): void {
    const reason = error.statusName ?? error.code;
    session.send({ type: 'server.deauthorized', denial: denialOf(reason) ?? { type: 'revoked', reason } });
  }

  /** Both leave together, or a pause could fall unheard between them. */
  function authorizeAndSubscribe(): void {
    const { proof, subscribed } = session.getSnapshot().context;
    const subscription = createRequest(settings, 'setPanelEventsSubscription', [true]);
    let unanswered = 2;
    const finish = (): void => {
      if (--unanswered === 0) session.send({ type: 'replay.done' });
    };
    if (proof) send((proof as Sealed<Request>).reveal(), deauthorize, finish);
    else finish();
    if (!subscribed || subscription.type === 'nothing') finish();
    else send(subscription, (error) => session.send({ type: 'fault', error }), finish);
  }

  const identity = session.getSnapshot().context.identity as Sealed<Request>;
  send(identity.reveal(), (error) => session.send({ type: 'link.failed', error }), authorizeAndSubscribe);
  return calls.dispose;
});
