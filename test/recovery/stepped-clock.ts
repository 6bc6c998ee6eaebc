/** Simulated time in which each timer fires at its own moment, so chains of timers keep exact time. */
export class SteppedClock {
  readonly #timers = new Set<{ due: number; callback: () => void }>();
  // A whole second, since the wire has nothing finer.
  readonly start = Date.UTC(2030, 0, 1);
  #now = this.start;

  now = () => this.#now;

  setTimeout = (callback: () => void, delay: number) => {
    const timer = { due: this.#now + delay, callback };
    this.#timers.add(timer);
    return timer;
  };

  clearTimeout = (timer: never) => void this.#timers.delete(timer);

  get elapsed() {
    return this.#now - this.start;
  }

  get timerCount() {
    return this.#timers.size;
  }

  /** Fires the earliest timer due by `limit`. Without one, goes to `limit` and returns false. */
  step(limit: number) {
    const [timer] = [...this.#timers].filter(({ due }) => due <= limit).sort((a, b) => a.due - b.due);
    this.#now = Math.max(this.#now, timer?.due ?? limit);
    this.#timers.delete(timer);
    timer?.callback();
    return timer !== undefined;
  }

  /** Lets time pass while the network stands still. */
  advance(duration: number) {
    const limit = this.#now + duration;
    while (this.step(limit));
  }

  /** Time passes and no timer fires, as on a sleeping device. */
  sleep(duration: number) {
    this.#now += duration;
    for (const timer of this.#timers) timer.due += duration;
  }
}
