import type { Deadlines } from './deadlines.js';
import type { Link } from './link.js';

/**
 * How full a stream's buffer is. A `full` one pauses the socket unless another call is waiting for its reply,
 * which may lie behind the stream's bytes; a `brimming` one pauses it regardless.
 */
export type Pressure = 'none' | 'full' | 'brimming';

/** Pauses the socket for slow consumers, and stops the calls' clocks meanwhile. */
export class Backpressure {
  readonly #pressures = new Map<object, Pressure>();
  readonly #deadlines: Deadlines;
  readonly #countPending: () => number;
  #paused: Link | undefined;
  #link: Link | undefined;

  constructor(deadlines: Deadlines, countPending: () => number) {
    this.#deadlines = deadlines;
    this.#countPending = countPending;
  }

  get isPaused(): boolean {
    return this.#paused !== undefined;
  }

  /** Whether any call but the pressing streams is waiting for the socket. */
  get isInTheWay(): boolean {
    return this.#countPending() > this.#pressures.size;
  }

  /** A stream states its pressure while its call is pending, and `none` once that call has settled. */
  press(stream: object, pressure: Pressure): void {
    if (pressure === 'none') this.#pressures.delete(stream);
    else this.#pressures.set(stream, pressure);
    this.update();
  }

  fit(link: Link | undefined): void {
    this.#link = link;
    this.#pressures.clear();
    this.update();
  }

  update(): void {
    if (this.#pressures.size === 0 && !this.#paused) return;
    const isPressed =
      this.#pressures.size > 0 && (!this.isInTheWay || [...this.#pressures.values()].includes('brimming'));
    const toPause = isPressed ? this.#link : undefined;
    if (toPause === this.#paused) return;
    this.#paused?.socket.resume();
    this.#paused = toPause;
    toPause?.socket.pause();
    if (toPause) this.#deadlines.freeze(this);
    else this.#deadlines.thaw(this);
  }
}
