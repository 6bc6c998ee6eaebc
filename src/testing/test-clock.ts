import { allowProxies } from '../base/allow-proxies.js';

interface Timer {
  readonly due: number;
  readonly callback: () => void;
}

// So many timers at one moment can only be setting each other, and would never let time move on.
const MOST_AT_ONCE = 100_000;

/**
 * Time that stands still until `advance`. Unlike XState's `SimulatedClock` it runs each timer at its own
 * moment, so a timer that is set by another one fires within the same advance.
 */
export class TestClock {
  readonly #timers = new Set<Timer>();
  #now: number;

  /** `start` is a date in milliseconds since 1970. Sessions and the emulator take 0 for the real date. */
  constructor(start = 0) {
    if (!Number.isFinite(start))
      throw new RangeError('A TestClock starts at a finite number of milliseconds.');
    this.#now = start;
    allowProxies(this, TestClock, 'TestClock');
  }

  /** How many timers are set. */
  get pending(): number {
    return this.#timers.size;
  }

  /** How long until the next timer is due, or Infinity if none is set. */
  get untilNext(): number {
    return (this.#earliest()?.due ?? Infinity) - this.#now;
  }

  now(): number {
    return this.#now;
  }

  setTimeout(callback: () => void, delay: number): unknown {
    const timer = { due: this.#now + (delay > 0 ? delay : 0), callback };
    this.#timers.add(timer);
    return timer;
  }

  clearTimeout(handle: unknown): void {
    this.#timers.delete(handle as Timer);
  }

  advance(milliseconds: number): void {
    if (!Number.isFinite(milliseconds) || milliseconds < 0) {
      throw new RangeError('advance() takes a finite number of milliseconds, 0 or more.');
    }
    const end = this.#now + milliseconds;
    let atOnce = 0;
    for (let timer = this.#earliest(); timer && timer.due <= end; timer = this.#earliest()) {
      atOnce = timer.due === this.#now ? atOnce + 1 : 0;
      if (atOnce > MOST_AT_ONCE) throw new RangeError('A timer keeps setting another with no delay.');
      this.#timers.delete(timer);
      this.#now = timer.due;
      timer.callback();
    }
    this.#now = end;
  }

  #earliest(): Timer | undefined {
    let earliest: Timer | undefined;
    for (const timer of this.#timers) if (!earliest || timer.due < earliest.due) earliest = timer;
    return earliest;
  }
}
