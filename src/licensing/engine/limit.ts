import { BlazeauthError } from '../../base/blazeauth-error.js';
import { timeoutOf } from '../../calls/call-options.js';
import { backgroundClock, createTime } from '../../calls/clock.js';
import { failureOf, fromLink } from './link-services.js';

const POLL_INTERVAL = 100;
// A redial times each of these by itself, and keeps the application's calls when one fails.
const STEPS_OF_A_REDIAL = 5;

/**
 * Fails an attempt after its timeout, or sooner if it alone keeps the process alive: Node waits for a connection that
 * is being made even when its socket is unreferenced.
 */
export const limit = fromLink((services) => {
  const { link, licensing, report } = services;
  const { time, exitDelay, platform } = licensing;
  const usual = licensing.timeout * (link.failure?.redials ? STEPS_OF_A_REDIAL : 1);
  const timeout = link.trial
    ? timeoutOf({ timeout: link.trial.timeout ?? undefined }, services.runtime.settings.timeout)
    : usual;

  function giveUp(waited: number, isForExit: boolean): void {
    const message = `The license server did not answer within ${waited} ms. Check the network and try again.`;
    const error = new BlazeauthError('timed_out', message, { retryable: true });
    report({ type: 'failed', failure: { ...failureOf(services, error), redials: null, isForExit } });
  }

  // The process runs on real time, whatever clock the application gave.
  const { after } = createTime(backgroundClock);
  const checkForExit = (): void => {
    if (platform.isOnlyConnecting?.()) giveUp(exitDelay, true);
    else stopPolling = after(POLL_INTERVAL, checkForExit);
  };
  // A process that outlived the last attempt lives by other means, as Electron's does, and a slow network needs the time.
  let stopPolling =
    platform.isOnlyConnecting && !link.failure?.isForExit ? after(exitDelay, checkForExit) : undefined;
  const cancelTimer = time.after(timeout, () => giveUp(timeout, false));
  return () => {
    cancelTimer();
    stopPolling?.();
  };
});
