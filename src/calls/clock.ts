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
  /**
   * Runs `callback` after any delay, however long; never after `Infinity`. If synchronous work held the timer up,
   * whatever reached the sockets meanwhile is read first. Returns a function that cancels.
   */
  after(delay: number, callback: () => void): () => void;
  /** How often to read the calendar for a jump. */
  readonly lookEvery: number;
  /** A timer that is later than this shows a sleep, on a system whose timers count it, as Windows' do. */
  readonly longestGap: number;
}

// A timer set for longer than this fires at once.
const LONGEST_STEP = 2 ** 31 - 1;
// 1973. A clock that reads less than this counts from its own start, not from 1970.
const EARLIEST_DATE = 1e11;
// Real timers fire a millisecond early at times; only a simulated one is earlier than this.
const TIMER_SLACK = 50;
// A late timer waits as long again, up to this: enough to finish a handshake that the same work held up.
const LONGEST_REPRIEVE = 1_000;
// The first may be held up too. With no limit, a busy application would never see a timeout.
const REPRIEVES = 2;
// A hidden tab's timers run once a minute, and each reprieve takes another.
const LONGEST_GAP = 200_000;

/** Without a clock, the platform's timers and calendar, or the fakes that a test runner has put in their place. */
export function createTime(given?: Clock): Time {
  const clock = given === platformClock || given === backgroundClock ? undefined : given;
  const read = clock?.now?.bind(clock);
  const origin = read && read() < EARLIEST_DATE ? Date.now() : 0;
  // Simulated timers may show that time has passed only by firing early. These make up what each reading missed.
  let skipped = 0;
  let ahead = 0;
  const elapsed = (): number => (read ? read() : performance.now()) + skipped;
  const now = (): number => (read ? origin + read() : Date.now() + Math.round(ahead));

  function after(delay: number, callback: () => void): () => void {
    if (delay === Infinity) return () => {};
    // Fake timers may come or go before the timer is cancelled.
    const { clearTimeout: clear } = globalThis;
    let handle: unknown;
    const wait = (left: number, reprieves: number): void => {
      const step = Math.min(Math.max(0, Math.ceil(left)), LONGEST_STEP);
      const due = elapsed() + step;
      const dueAt = now() + step;
      const ring = (): void => {
        const late = elapsed() - due;
        if (late < -TIMER_SLACK) {
          skipped -= late;
          ahead += Math.max(0, dueAt - now());
        }
        if (left > step) wait(left - step - (read ? late : 0), reprieves);
        else if (late >= 1 && reprieves > 0) wait(Math.min(late, LONGEST_REPRIEVE), reprieves - 1);
        else callback();
      };
      handle = (clock ?? globalThis).setTimeout(ring, step);
      if (given === backgroundClock) (handle as { unref?(): void }).unref?.();
    };
    wait(delay, clock ? 0 : REPRIEVES);
    return () => (clock ? clock.clearTimeout(handle as never) : clear(handle as never));
  }

  // Tests move a clock of their own through days, and pay for every look.
  return { now, elapsed, after, lookEvery: read ? 5_000 : 1_000, longestGap: read ? Infinity : LONGEST_GAP };
}

/** For an actor that was given no clock, so that its chart's delays keep the rules of `Time`. */
export const platformClock: Clock = {
  setTimeout: (callback, delay) => createTime().after(delay, callback),
  clearTimeout: (cancel: () => void) => cancel(),
};

/** The same, with timers that keep no process alive. */
export const backgroundClock: Clock = {
  setTimeout: (callback, delay) => createTime(backgroundClock).after(delay, callback),
  clearTimeout: (cancel: () => void) => cancel(),
};
