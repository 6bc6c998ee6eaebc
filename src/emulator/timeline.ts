/** A source of time, such as XState's `SimulatedClock`. */
export interface EmulatorClock {
  setTimeout(callback: () => void, delay: number): unknown;
  clearTimeout(handle: never): void;
  /** Unix milliseconds, or a count from zero, which is anchored to the real date at start. */
  now?(): number;
}

export type Cancel = () => void;

// Platform timers fire at once when given more.
const longestTimer = 2 ** 31 - 1;
// As a date this is 1973, so a smaller reading is a count from zero.
const earliestDate = 1e11;

/** Looks the globals up at each use, since a test may turn fake timers on or off while the emulator runs. */
const platformClock: EmulatorClock = {
  setTimeout(callback, delay) {
    const { clearTimeout: clear } = globalThis;
    const handle = setTimeout(callback, delay);
    return () => clear(handle);
  },
  clearTimeout: (cancel: Cancel) => cancel(),
  now: () => Date.now(),
};

/** The emulator's date and all of its timers. */
export class Timeline {
  readonly #clock: EmulatorClock;
  readonly #pending = new Set<Cancel>();
  #offset = 0;
  #stopped = false;

  constructor(clock: EmulatorClock = platformClock) {
    this.#clock = clock;
    const start = this.now();
    if (start < earliestDate) this.#offset = Date.now() - start;
  }

  now(): number {
    return (this.#clock.now?.() ?? Date.now()) + this.#offset;
  }

  after(delay: number, callback: () => void): Cancel {
    if (this.#stopped || delay === Infinity) return () => {};
    const deadline = this.now() + delay;
    let handle: unknown;
    const cancel = (): void => {
      if (this.#pending.delete(cancel)) this.#clock.clearTimeout(handle as never);
    };
    const arm = (remaining: number): void => {
      const step = Math.min(Math.max(remaining, 0), longestTimer);
      const due = this.now() + step;
      handle = this.#clock.setTimeout(() => {
        if (!this.#pending.has(cancel)) return;
        // A clock without now() tells the time only by firing.
        if (!this.#clock.now) this.#offset += Math.max(0, due - this.now());
        if (this.now() < deadline) return arm(deadline - this.now());
        this.#pending.delete(cancel);
        callback();
      }, step);
    };
    this.#pending.add(cancel);
    arm(delay);
    return cancel;
  }

  stop(): void {
    this.#stopped = true;
    for (const cancel of this.#pending) cancel();
  }
}
