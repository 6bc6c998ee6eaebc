import { nextTurn } from '../next-turn.js';
import type { Readings } from '../readings.js';

/** Keeps one session's replies until the end of the turn, where a reading lets something overtake them. */
export class ReplyQueue {
  readonly #readings: Readings;
  readonly #waiting: (() => void)[] = [];
  #random: number;

  constructor(readings: Readings) {
    this.#readings = readings;
    this.#random = typeof readings.replyOrder === 'object' ? readings.replyOrder.shuffle % 2 ** 32 : 0;
  }

  add(send: () => void): void {
    const { replyOrder, eventOrder } = this.#readings;
    if (replyOrder === 'asked' && eventOrder === 'inTurn') return send();
    if (this.#waiting.length === 0) void nextTurn().then(() => this.flush());
    this.#waiting.splice(this.#nextPlace(), 0, send);
  }

  flush(): void {
    for (const send of this.#waiting.splice(0)) send();
  }

  #nextPlace(): number {
    const { replyOrder } = this.#readings;
    if (replyOrder === 'asked') return this.#waiting.length;
    if (replyOrder === 'reversed') return 0;
    // A multiplier this large sets neighbouring seeds apart from the first draw on.
    this.#random = (Math.imul(this.#random, 0x9e3779b1) + 0x7f4a7c15) >>> 0;
    return Math.floor((this.#random / 2 ** 32) * (this.#waiting.length + 1));
  }
}
