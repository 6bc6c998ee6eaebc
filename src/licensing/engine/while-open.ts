// The actors that a link runs on an open connection.
import { createOwnCalls } from '../../actors/own-call.js';
import { probeLink } from '../../actors/probe-link.js';
import { DEFAULT_HEARTBEAT_TIMEOUT } from '../../calls/settings.js';
import { isRateLimit } from '../../protocol/meanings.js';
import { createRequest } from '../../protocol/request.js';
import { approvalOf, failureOf, fromLink } from './link-services.js';

// Long enough for an application to make its next call, and short enough to free a place in the vendor's quota.
const IDLE_AFTER = 15_000;

/** The heartbeat. Its answer goes through the session's entitlement chart, as any answer about the user does. */
export const question = fromLink((services) => {
  const { runtime, session, licensing, report } = services;
  const { heartbeat } = licensing.session;
  const timeout = (typeof heartbeat === 'object' && heartbeat.timeout) || DEFAULT_HEARTBEAT_TIMEOUT;
  const name =
    session.getSnapshot().context.principal === 'account' ? 'getCurrentAccount' : 'getCurrentLicense';
  const calls = createOwnCalls(runtime);
  probeLink(runtime, calls, createRequest(runtime.settings, name, []), timeout, (error) => {
    if (error && isRateLimit(error)) return report({ type: 'failed', failure: failureOf(services, error) });
    // An answer that changes nothing for the session may still differ from what another process has stored.
    const approval = !error && approvalOf(services);
    if (approval) report({ type: 'confirmed', approval });
    report({ type: 'answered' });
  });
  return calls.dispose;
});

/** Says when the application has stopped using the session. */
export const usage = fromLink<{ type: 'use' }>(({ runtime: { dispatcher, time }, report }, receive) => {
  let cancelTimer = (): void => {};
  function wait(): void {
    const { callCount } = dispatcher;
    cancelTimer();
    cancelTimer = time.after(IDLE_AFTER, () =>
      dispatcher.isBusy || dispatcher.callCount !== callCount ? wait() : report({ type: 'unused' }),
    );
  }
  receive(wait);
  wait();
  return () => cancelTimer();
});

export const close = fromLink(({ session, report }) => {
  const check = (): void => void (session.getSnapshot().matches('closed') && report({ type: 'closed' }));
  const subscription = session.subscribe(check);
  session.send({ type: 'shutdown' });
  check();
  return () => subscription.unsubscribe();
});
