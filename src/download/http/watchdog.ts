import type { Time } from '../../calls/clock.js';

export interface Watchdog {
  /** Starts the wait afresh. It sets no timer, so it can run for every chunk. */
  feed(): void;
  /** Counts no time until the next `feed`. */
  hold(): void;
  stop(): void;
}

/** Runs `stalled` once it has gone unfed for `timeout`. */
export function startWatchdog(time: Time, timeout: number, stalled: () => void): Watchdog {
  let fedAt = time.elapsed();
  let cancelTimer = time.after(timeout, check);

  function check(): void {
    const left = Math.min(timeout, fedAt + timeout - time.elapsed());
    if (left > 0) cancelTimer = time.after(left, check);
    else stalled();
  }

  return {
    feed: () => void (fedAt = time.elapsed()),
    hold: () => void (fedAt = Infinity),
    stop: () => cancelTimer(),
  };
}
