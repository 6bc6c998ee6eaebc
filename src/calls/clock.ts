import { LONGEST_DELAY } from '../../machines/session/recovery-rules.js';

/** Timers to use in place of the platform's, such as XState's `SimulatedClock`. */
export interface Clock {
  setTimeout(callback: () => void, delay: number): unknown;
  clearTimeout(handle: never): void;
  /** Milliseconds since 1970, or since the clock was made. */
  now?(): number;
}

/** The actors' only source of time. */
export interface Time {
  /** The calendar, in milliseconds since 1970. */
  now(): number;
  /** A reading for measuring durations, which setting the system's clock does not move. */
  elapsed(): number;
  /** Runs `callback` after any delay, however long; never after `Infinity`. Returns a function that cancels. */
  after(delay: number, callback: () => void): () => void;
}

// 1973. A clock that reads less than this counts from its own start, not from 1970.
const EARLIEST_DATE = 1e11;
// Real timers fire a millisecond early at times; only a simulated one is earlier than this.
const TIMER_SLACK = 50;

const platformClock: Clock = {
  setTimeout: (callback, delay) => setTimeout(callback, delay),
  clearTimeout: (handle) => clearTimeout(handle),
};

export function createTime(clock: Clock = platformClock): Time {
  const read = clock.now?.bind(clock);
  const origin = read && read() < EARLIEST_DATE ? Date.now() : 0;
  // A simulated clock without `now` shows that time has passed only by firing timers early.
  let skipped = 0;
  const elapsed = read ?? ((): number => performance.now() + skipped);
  return {
    elapsed,
    now: read ? (): number => origin + read() : (): number => Date.now() + Math.round(skipped),
    after(delay, callback) {
      if (delay === Infinity) return () => {};
      const due = elapsed() + delay;
      let handle: unknown;
      const wait = (left: number): void => {
        const isLast = left <= LONGEST_DELAY;
        handle = clock.setTimeout(
          () => {
            if (!isLast) return wait(read ? due - read() : left - LONGEST_DELAY);
            if (!read && due - elapsed() > TIMER_SLACK) skipped += due - elapsed();
            callback();
          },
          isLast ? Math.max(0, Math.ceil(left)) : LONGEST_DELAY,
        );
      };
      wait(delay);
      return () => clock.clearTimeout(handle as never);
    },
  };
}
