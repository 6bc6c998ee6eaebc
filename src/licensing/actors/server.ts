// The three actors that talk to the server. Each is a shell, since their work loads with the session engine.
import { fromCallback, type EventObject } from 'xstate';
import type { ActivationInput, LicensingActorInput, LinkInput } from '../../../machines/licensing/setup.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import { once } from '../once.js';
import { platform } from '../platform.js';
import { CHECK_PATIENCE, runtimeOf, type Link } from '../runtime.js';

/** One user's session chart, from an activation or from the first check on. */
export const session = fromCallback<{ type: 'hangUp' }, LinkInput>(({ input, receive, sendBack }) => {
  const runtime = runtimeOf(input);
  const { actor } = runtime;
  const handed = input.link?.reveal() as Link | undefined;
  let link = handed?.adopt(sendBack) ? handed : undefined;
  let isStopped = false;
  const getLink = once(async () => {
    const dialer = await runtime.dialer();
    const { record } = actor.getSnapshot().context;
    // A user who has left meanwhile gets no session, and the caller has stopped too.
    if (isStopped || !record) throw null;
    if (!link) (link = dialer.link(record.proof)).adopt(sendBack);
    return link;
  });
  runtime.link = getLink;
  // React restarts a stopped actor in the state that it had, but the link of that state is gone.
  if (handed !== link || actor.getSnapshot().hasTag('online') !== !!link) {
    sendBack({ type: 'link.lost', error: null, now: actor.getSnapshot().context.now });
  }
  receive(() => link?.hangUp());
  return () => {
    isStopped = true;
    if (runtime.link === getLink) runtime.link = undefined;
    link?.stop();
  };
});

/** Has the link authorize. The link reports the outcome, which may come after this has stopped. */
export const check = fromCallback<EventObject, LicensingActorInput>(({ input, sendBack }) => {
  const runtime = runtimeOf(input);
  const { time } = runtime;
  const letGo = platform.hold();
  const timer = setTimeout(letGo, CHECK_PATIENCE);
  let isStopped = false;

  async function ask(): Promise<void> {
    // Another process may have heard that the key must not be presented again.
    const [link] = await Promise.all([runtime.link?.(), runtime.sync()]);
    if (!isStopped) link?.check();
  }

  // The actors of one step start in no promised order.
  Promise.resolve()
    .then(ask)
    .catch((error: BlazeauthError) => {
      if (error && !error.retryable) sendBack({ type: 'fault', error });
      sendBack({ type: 'link.lost', error, now: time.now() });
    });
  return () => {
    isStopped = true;
    clearTimeout(timer);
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
