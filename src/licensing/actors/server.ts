// The three actors that talk to the server. Each is a shell, since their work loads with the session engine.
import { fromCallback, type EventObject } from 'xstate';
import type { ActivationInput, LicensingActorInput, LinkInput } from '../../../machines/licensing/setup.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import { runtimeOf, type Link, type User } from '../runtime.js';

/** One user's session chart, from an activation or from the first check on. */
export const session = fromCallback<{ type: 'hangUp' }, LinkInput>(({ input, receive, sendBack }) => {
  const runtime = runtimeOf(input);
  const handed = input.link?.reveal() as Link | undefined;
  const user: User = { report: sendBack, link: handed?.adopt(sendBack) ? handed : undefined };
  const snapshot = runtime.actor.getSnapshot();
  runtime.user = user;
  // React restarts a stopped actor in the state that it had, but the link of that state is gone.
  if (!user.link && snapshot.hasTag('listening')) {
    sendBack({ type: 'link.lost', error: null, now: snapshot.context.now });
  }
  receive(() => user.link?.hangUp());
  return () => user.link?.stop();
});

/** Has the link authorize. The link reports the outcome, which may come after this has stopped. */
export const check = fromCallback<EventObject, LicensingActorInput>(({ input, sendBack }) => {
  const runtime = runtimeOf(input);
  const letGo = runtime.platform.hold(runtime.patience);
  let isStopped = false;
  // Another process may have heard that the key must not be presented again.
  Promise.all([runtime.dialer(), runtime.sync()])
    .then(([dialer]) => isStopped || dialer.check())
    .catch((error: BlazeauthError) => {
      if (!error.retryable) sendBack({ type: 'fault', error });
      sendBack({ type: 'link.lost', error, now: runtime.time.now() });
    });
  return () => {
    isStopped = true;
    letGo();
  };
});

/** Tries a new key on a link of its own, and hands that link on if the server accepts the key. */
export const activation = fromCallback<EventObject, ActivationInput>(({ input, sendBack }) => {
  const runtime = runtimeOf(input);
  const stopping = new AbortController();
  runtime
    .dialer()
    .then((dialer) => dialer.activate(input, stopping.signal, sendBack))
    .catch((error: BlazeauthError) => sendBack({ type: 'activation.failed', error }));
  return () => stopping.abort();
});
