import { BlazeauthError } from '../../base/blazeauth-error.js';
import { createTime, backgroundClock } from '../../calls/clock.js';
import type { LicensingRuntime } from '../runtime.js';

const LOOK_EVERY = 100;

/** Those whose last attempt was given up so that the process could exit. */
const yielded = new WeakSet<LicensingRuntime>();

/**
 * Aborts an attempt after `timeout`, or sooner if it alone keeps the process alive: Node waits for a connection
 * that is being made even when its socket is unreferenced. Returns a function that lifts both limits.
 */
export function limitAttempt(
  runtime: LicensingRuntime,
  attempt: AbortController,
  timeout: number,
): () => void {
  const giveUp = (waited: number): void => {
    const message = `The license server did not answer within ${waited} ms. Check the network and try again.`;
    attempt.abort(new BlazeauthError('timed_out', message, { retryable: true }));
  };
  const cancelTimer = runtime.time.after(timeout, () => giveUp(timeout));

  const { isOnlyConnecting } = runtime.platform;
  if (!isOnlyConnecting) return cancelTimer;
  // The process runs on real time, whatever clock the application gave.
  const { after } = createTime(backgroundClock);
  const look = (): void => {
    if (!isOnlyConnecting()) return void (stopLooking = after(LOOK_EVERY, look));
    yielded.add(runtime);
    giveUp(runtime.patience);
  };
  // A process that outlived the last attempt lives by other means, as Electron's does, and a slow network needs the time.
  let stopLooking = yielded.delete(runtime) ? undefined : after(runtime.patience, look);

  return () => {
    cancelTimer();
    stopLooking?.();
  };
}
