import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { soon } from '../../base/soon.js';
import type { Closure } from '../wire/codec.js';

/** The sending side of one socket, which can be stalled and cut. */
export class Connection {
  readonly number: number;
  /** Set once the emulator has closed or dropped it. */
  ending: Closure | undefined;
  readonly #socket: WebSocket;
  readonly #stream: Duplex;
  /** Writes kept back by a stall. */
  #held: (() => void)[] | undefined;
  #corked = false;

  /** @internal Left out of the declarations, which would otherwise need the types of ws. */
  constructor(number: number, socket: WebSocket, stream: Duplex) {
    this.number = number;
    this.#socket = socket;
    this.#stream = stream;
  }

  get isOpen(): boolean {
    return !this.ending && this.#socket.readyState === this.#socket.OPEN;
  }

  /** `done` runs when the operating system has taken the data, or at once if the link is gone. */
  send(data: string | Uint8Array, done?: () => void): void {
    if (!this.isOpen) return done?.();
    this.#write(() => this.#socket.send(data, done));
  }

  pong(payload: Uint8Array): void {
    if (this.isOpen) this.#write(() => this.#socket.pong(payload));
  }

  close(closure: Closure): void {
    if (!this.isOpen) return;
    this.ending = closure;
    this.#write(() => this.#socket.close(closure.code, closure.reason));
  }

  /** Ends the link with no close frame. */
  drop(): void {
    this.ending ??= { code: 1006, reason: '' };
    this.#held = undefined;
    this.#uncork();
    this.#socket.terminate();
  }

  stall(): void {
    this.#held ??= [];
    this.#socket.pause();
  }

  unstall(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const write of held) write();
    this.#socket.resume();
  }

  #write(write: () => void): void {
    if (this.#held) return void this.#held.push(write);
    // One system call for all that a tick sends.
    if (!this.#corked) {
      this.#corked = true;
      this.#stream.cork();
      soon(this.#uncork);
    }
    write();
  }

  readonly #uncork = (): void => {
    if (!this.#corked) return;
    this.#corked = false;
    this.#stream.uncork();
  };
}
