import { setImmediate } from 'node:timers/promises';

/** Simulated time for thousands of timers. After each moment's timers, the promises that they began run out. */
export class CrowdClock {
  #now = Date.UTC(2030, 0, 1);
  /** The latest first, so that the next one is taken from the end. */
  #timers = [];

  now() {
    return this.#now;
  }

  setTimeout(callback, delay) {
    const timer = { due: this.#now + Math.max(0, Math.ceil(delay)), callback };
    let [low, high] = [0, this.#timers.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#timers[middle].due > timer.due) low = middle + 1;
      else high = middle;
    }
    this.#timers.splice(low, 0, timer);
    return timer;
  }

  clearTimeout(timer) {
    if (timer) timer.callback = null;
  }

  /** Time stands still while `isBusy()`, and stops early once `isDone()`. Gives the time that has passed. */
  async run(duration, { isBusy, isDone }) {
    const start = this.#now;
    for (;;) {
      do await setImmediate();
      while (isBusy());
      if (isDone()) break;
      while (this.#timers.at(-1)?.callback === null) this.#timers.pop();
      const due = this.#timers.at(-1)?.due ?? Infinity;
      this.#now = Math.min(due, start + duration);
      if (due > this.#now) break;
      while (this.#timers.at(-1)?.due === due) this.#timers.pop().callback?.();
    }
    return this.#now - start;
  }
}
