import { fromCallback, type EventObject } from 'xstate';
import type { Sealed } from '../../machines/sealed.js';
import type { ActorInput } from '../../machines/session-base.js';
import type { BlazeauthError } from '../protocol/blazeauth-error.js';
import { createRequest, type Request } from '../protocol/request.js';
import { denialOf } from './consequences.js';
import { createOwnCalls } from './own-call.js';
import { runtimeOf } from './runtime.js';

/** Brings a new session to where the old one stood: initialize, then authorize and subscribe. */
export const replay = fromCallback<EventObject, ActorInput>(({ input }) => {
  const runtime = runtimeOf(input);
  const { session, settings } = runtime;
  const calls = createOwnCalls(runtime);

  /** A passing failure costs this link and earns another try; `refused` deals with a lasting one. */
  function send(request: Request, refused: (error: BlazeauthError) => void, next: () => void): void {
    calls.send(request, (error) => {
      if (error?.retryable) return session.send({ type: 'link.lost', error });
      if (error) refused(error);
      if (session.getSnapshot().hasTag('connected')) next();
    });
  }

  function authorize(): void {
    const { proof } = session.getSnapshot().context;
    if (!proof) return subscribe();
    const refused = (error: BlazeauthError): void => {
      const reason = error.statusName ?? error.code;
      session.send({ type: 'server.deauthorized', denial: denialOf(reason) ?? { type: 'revoked', reason } });
    };
    send((proof as Sealed<Request>).reveal(), refused, subscribe);
  }

  function subscribe(): void {
    const finish = (): void => session.send({ type: 'replay.done' });
    const request = createRequest(settings, 'setPanelEventsSubscription', [true]);
    if (!session.getSnapshot().context.subscribed || request.type === 'nothing') return finish();
    send(request, (error) => session.send({ type: 'fault', error }), finish);
  }

  const identity = session.getSnapshot().context.identity as Sealed<Request>;
  send(identity.reveal(), (error) => session.send({ type: 'link.failed', error }), authorize);
  return calls.dispose;
});
