import { soon } from '../base/soon.js';
import type { Time } from './clock.js';

// Expiries are whole seconds, and a time service nudges a clock by less than this.
const SMALLEST_JUMP = 2_000;

/** How long the server gets to answer after a jump: several round trips on a network that is just waking. */
export const JUMP_PATIENCE = 5_000;

/**
 * Timers do not run while a device sleeps, and know nothing of a clock that is set. No platform tells of either,
 * so one timer for each session compares the calendar with the time that has elapsed.
 */
export class Calendar {
  readonly #time: Time;
  readonly #watchers = new Set<(hasJumped: boolean) => void>();
  #cancelTimer: (() => void) | undefined;
  #lookedAt = 0;
  /** The calendar less the elapsed time: at the last look, and at its greatest. */
  #offset = 0;
  #greatestOffset = -Infinity;

  constructor(time: Time) {
    this.#time = time;
  }

  /** How far the calendar has been set back from the latest that it ever showed. */
  get setBack(): number {
    const distance = this.#greatestOffset - this.#offset;
    return distance > SMALLEST_JUMP ? distance : 0;
  }

  /** Calls `watcher` at every look, until the function that it returns is called. */
  watch(watcher: (hasJumped: boolean) => void): () => void {
    if (!this.#cancelTimer) this.#read();
    this.#watchers.add(watcher);
    return () => {
      this.#watchers.delete(watcher);
      if (this.#watchers.size > 0) return;
      this.#cancelTimer?.();
      this.#cancelTimer = undefined;
    };
  }

  /** Looks ahead of the timer if the application has noticed a jump first. */
  catchUp(): void {
    if (this.#isStale()) soon(() => this.#isStale() && this.#look());
  }

  #isStale(): boolean {
    const passed = this.#time.now() - this.#lookedAt;
    return this.#watchers.size > 0 && (passed < 0 || passed > this.#time.lookEvery + SMALLEST_JUMP);
  }

  #look(): void {
    const [offset, lookedAt] = [this.#offset, this.#lookedAt];
    this.#read();
    const hasJumped =
      Math.abs(this.#offset - offset) > SMALLEST_JUMP || this.#lookedAt - lookedAt > this.#time.longestGap;
    for (const watcher of Array.from(this.#watchers)) if (this.#watchers.has(watcher)) watcher(hasJumped);
  }

  #read(): void {
    const time = this.#time;
    this.#lookedAt = time.now();
    this.#offset = this.#lookedAt - time.elapsed();
    this.#greatestOffset = Math.max(this.#greatestOffset, this.#offset);
    this.#cancelTimer?.();
    this.#cancelTimer = time.after(time.lookEvery, () => this.#look());
  }
}
