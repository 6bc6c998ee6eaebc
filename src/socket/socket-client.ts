import { allowProxies } from '../base/allow-proxies.js';
import { asyncDispose } from '../base/async-dispose.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { mustBe } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';
import type { RawSocket } from '../transport/contract.js';
import { platform } from '../transport/platform.js';
import { checkCloseFrame, toControlPayload } from './control-frames.js';
import { toEndingError } from './ending-error.js';
import { MessageQueue, type SocketMessage } from './message-queue.js';
import type { SocketSettings } from './socket-options.js';
import { type WaitOptions, type Waiter, wait } from './wait.js';

/** `closing` lasts from `close()` until the server answers. */
export type SocketState = 'open' | 'closing' | 'closed';

type Phase =
  | { readonly name: 'connecting'; readonly opener: Waiter<SocketClient> }
  | { readonly name: 'open' }
  | {
      readonly name: 'closing';
      readonly done: Promise<void>;
      readonly closer: Waiter<void>;
      overflowed: boolean;
    }
  | { readonly name: 'closed'; readonly error: BlazeauthError };

/** An open WebSocket, from `connectSocket`. Frames go out in the order of the calls, awaited or not. */
export class SocketClient implements AsyncIterable<SocketMessage>, AsyncDisposable {
  #phase: Phase;
  #headers: Readonly<Record<string, string>> = {};
  readonly #queue = new MessageQueue();
  readonly #socket: RawSocket;
  readonly #timeout: number;
  readonly #maxBufferedBytes: number;

  constructor(url: string, settings: SocketSettings, opener: Waiter<SocketClient>) {
    allowProxies(this, SocketClient, 'SocketClient');
    this.#phase = { name: 'connecting', opener };
    this.#timeout = settings.timeout;
    this.#maxBufferedBytes = settings.maxBufferedBytes;
    this.#socket = platform.dial(url, settings, {
      open: (headers) => {
        this.#headers = headers;
        this.#phase = { name: 'open' };
        opener.resolve(this);
      },
      text: (data) => this.#receive({ kind: 'text', data }),
      binary: (data) => this.#receive({ kind: 'binary', data: ownBytes(data) }),
      pong: (data) => this.#receive({ kind: 'pong', data: ownBytes(data) }),
      ping: () => {},
      end: (ending) => {
        if (ending.kind === 'closed') this.#queue.put({ ...ending, kind: 'close', data: ending.reason });
        this.#end(toEndingError(ending));
      },
    });
  }

  /** The headers of the handshake's response, under lower-case names. Empty in a browser. */
  get headers(): Readonly<Record<string, string>> {
    return this.#headers;
  }

  get state(): SocketState {
    // Nobody is handed the socket while it is connecting.
    return this.#phase.name as SocketState;
  }

  /** Resolves once the system has taken the message, which is no proof of delivery. */
  async sendText(text: string): Promise<void> {
    if (typeof text !== 'string') throw mustBe('The text', 'a string, as bytes go by sendBinary', text);
    return this.#send((sent) => this.#socket.sendText(text, sent));
  }

  /** Like `sendText`. The buffer may be reused once the promise has settled. */
  async sendBinary(data: ArrayBufferView | ArrayBuffer): Promise<void> {
    if (!ArrayBuffer.isView(data) && classOf(data) !== 'ArrayBuffer') {
      throw mustBe('The data', 'an ArrayBuffer or a view, as text goes by sendText', data);
    }
    const bytes = ArrayBuffer.isView(data)
      ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
      : new Uint8Array(data);
    return this.#send((sent) => this.#socket.sendBinary(bytes, sent));
  }

  /** Queues a ping of at most 125 bytes. The answer is read as a `pong` message. Node only. */
  async ping(payload: string | Uint8Array = ''): Promise<void> {
    this.#requireOpen();
    this.#socket.ping(toControlPayload(payload));
  }

  /** Queues a pong that nobody asked for; the server's pings are answered without it. Node only. */
  async pong(payload: string | Uint8Array = ''): Promise<void> {
    this.#requireOpen();
    this.#socket.pong(toControlPayload(payload));
  }

  /**
   * The next message, waiting for ever by default. Overlapping reads get one message each, in the order of the calls.
   * A read that times out or is aborted takes none, and leaves the socket open.
   */
  async read(options?: WaitOptions): Promise<SocketMessage> {
    const message = this.#queue.take(options);
    if (this.#queue.size < this.#maxBufferedBytes) this.#socket.resume();
    return message;
  }

  /** Yields every message, the `close` too, and throws if the link fails. Leaving the loop leaves the socket open. */
  async *[Symbol.asyncIterator](): AsyncIterator<SocketMessage, void> {
    try {
      for (;;) yield await this.read();
    } catch (error) {
      if (!isOrderly(error)) throw error;
    }
  }

  /**
   * Sends a close frame after all that was sent, and waits for the server's. However it settles, the socket is then
   * closed. A call made meanwhile shares the first one's outcome, and a later one does nothing.
   */
  async close(code = 1000, reason = ''): Promise<void> {
    checkCloseFrame(code, reason);
    if (this.#phase.name === 'closing') return this.#phase.done;
    if (this.#phase.name !== 'open') return;

    let closer!: Waiter<void>;
    const done = wait<void>("the server's close frame", { timeout: this.#timeout }, (waiter) => {
      closer = waiter;
      const message = 'The server never answered the close frame, so the link was dropped.';
      return () => this.#end(new BlazeauthError('timed_out', message));
    });
    this.#phase = { name: 'closing', done, closer, overflowed: false };
    this.#socket.close(code, reason);
    return done;
  }

  /** Drops the link at once, with all unread messages. Waiting reads fail as `shutdown`. */
  forceClose(): void {
    this.#queue.discard();
    this.#end(new BlazeauthError('shutdown', 'The socket was closed by forceClose(). Connect again.'));
  }

  /** Closes, and never throws. */
  async [asyncDispose](): Promise<void> {
    await this.close().catch(() => {});
  }

  #requireOpen(): void {
    if (this.#phase.name === 'closed') throw this.#phase.error;
    if (this.#phase.name !== 'open') {
      throw new BlazeauthError('invalid_state', 'The socket is closing. Send before calling close().');
    }
  }

  #send(write: (sent: (error?: Error) => void) => void): Promise<void> {
    this.#requireOpen();
    return new Promise((resolve, reject) => {
      write((cause) => {
        if (!cause) resolve();
        else
          reject(
            this.#phase.name === 'closed' ? this.#phase.error : toEndingError({ kind: 'broken', cause }),
          );
      });
    });
  }

  #receive(message: SocketMessage): void {
    const isFull = (): boolean => this.#queue.size >= this.#maxBufferedBytes;
    if (this.#phase.name === 'closing') {
      // Pausing would hold up the close frame. After one drop all are dropped, so that what is read has no gap.
      this.#phase.overflowed ||= isFull();
      if (!this.#phase.overflowed) this.#queue.put(message);
    } else if (isFull() && !platform.rawSockets) {
      const advice = 'Too many messages are unread. Read sooner, or raise maxBufferedBytes.';
      this.#end(new BlazeauthError('limit_exceeded', advice));
    } else {
      this.#queue.put(message);
      if (isFull()) this.#socket.pause();
    }
  }

  #end(error: BlazeauthError): void {
    const phase = this.#phase;
    if (phase.name === 'closed') return;
    this.#phase = { name: 'closed', error };
    this.#socket.terminate();
    this.#queue.end(error);
    if (phase.name === 'connecting') phase.opener.reject(error);
    if (phase.name !== 'closing') return;
    if (isOrderly(error)) phase.closer.resolve();
    else phase.closer.reject(error);
  }
}

/** Whether one side chose to end the socket. */
function isOrderly(error: unknown): boolean {
  return error instanceof BlazeauthError && (error.code === 'closed' || error.code === 'shutdown');
}

/** In Node a message is a view, which would keep a whole network chunk alive beyond what the limit counts. */
function ownBytes(view: Uint8Array): Uint8Array {
  return view.byteLength === view.buffer.byteLength ? new Uint8Array(view.buffer) : new Uint8Array(view);
}
