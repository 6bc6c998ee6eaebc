import type { Call } from './call.js';
import type { Time } from './clock.js';

/**
 * Times all the calls of a session with one timer, set for the earliest deadline. A call that is answered in
 * time therefore costs no timer at all. The clock here stands still while we hold the socket paused,
 * and while the pacer holds up the whole session.
 */
export class Deadlines {
  readonly #time: Time;
  readonly #calls: ReadonlyMap<number, Call>;
  readonly #expire: (call: Call) => void;
  readonly #holders = new Set<object>();
  #setFor = Infinity;
  #cancelTimer: (() => void) | undefined;
  #frozenAt: number | undefined;
  #frozenFor = 0;

  constructor(time: Time, calls: ReadonlyMap<number, Call>, expire: (call: Call) => void) {
    this.#time = time;
    this.#calls = calls;
    this.#expire = expire;
  }

  start(call: Call, timeout: number): void {
    call.deadline = this.#now() + timeout;
    if (call.deadline < this.#setFor) this.#setTimer(call.deadline);
  }

  /** Stops a call's clock. Returns the time that it had left, to give to `start`. */
  suspend(call: Call): number {
    const left = call.deadline - this.#now();
    call.deadline = Infinity;
    return left;
  }

  /** Stops every call's clock, until each holder has called `thaw`. */
  freeze(holder: object): void {
    this.#holders.add(holder);
    this.#frozenAt ??= this.#time.elapsed();
  }

  thaw(holder: object): void {
    this.#holders.delete(holder);
    if (this.#frozenAt === undefined || this.#holders.size > 0) return;
    this.#frozenFor += this.#time.elapsed() - this.#frozenAt;
    this.#frozenAt = undefined;
    this.#setTimer(this.#earliest());
  }

  stop(): void {
    this.#setTimer(Infinity);
  }

  #now(): number {
    return (this.#frozenAt ?? this.#time.elapsed()) - this.#frozenFor;
  }

  #earliest(): number {
    let earliest = Infinity;
    for (const call of this.#calls.values()) earliest = Math.min(earliest, call.deadline);
    return earliest;
  }

  #setTimer(deadline: number): void {
    this.#cancelTimer?.();
    this.#setFor = deadline;
    this.#cancelTimer = this.#time.after(deadline - this.#now(), () => this.#ring());
  }

  #ring(): void {
    this.#setFor = Infinity;
    if (this.#frozenAt !== undefined) return;
    const now = this.#now();
    for (const call of [...this.#calls.values()].filter(({ deadline }) => deadline <= now))
      this.#expire(call);
    this.#setTimer(this.#earliest());
  }
}
