import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import WebSocket, { type ClientOptions } from 'ws';
import { soon } from '../../base/soon.js';
import type { DialOptions, RawSocket, SocketEnding, SocketHandlers } from '../contract.js';
import { Failure, toFailure } from '../failure.js';
import { parseUrl } from '../parse-url.js';
import { type Link, createLink } from './create-link.js';
import { toConnectFailure } from './trust.js';
import { USER_AGENT } from './user-agent.js';

/** What a WebSocket reports when the link ended without a close frame. */
const NO_CLOSE_FRAME = 1006;
/** `ws` keeps its limit in 32 signed bits, and takes one that overflows for no limit. */
const LARGEST_LIMIT = 2 ** 31 - 1;
/** A whole burst in one write would leave the server idle while we encode it, and us while it answers. */
const BATCH_SIZE = 16;
/** More than one read can hold. `ws` drops the link at 60, which a paused socket collects from a healthy server. */
const MAX_UNANSWERED_PINGS = 65_536;
/** Each fragment of a message costs memory beyond its bytes. This is also the default of `ws`. */
const MAX_FRAGMENTS = 16_384;
const AS_TEXT = { binary: false };
const AS_BINARY = { binary: true };

type Sent = (error?: Error) => void;

/** Opens a WebSocket with `ws`. */
export function dial(url: string, options: DialOptions, handlers: SocketHandlers): RawSocket {
  return new NodeSocket(url, options, handlers);
}

class NodeSocket implements RawSocket {
  /** Dropped when the socket is over, which silences whatever it still emits. */
  #handlers: SocketHandlers | undefined;
  #link: Link | undefined;
  #socket: WebSocket | undefined;
  #stream: Socket | undefined;
  #batched = 0;

  constructor(address: string, options: DialOptions, handlers: SocketHandlers) {
    this.#handlers = handlers;
    try {
      const url = parseUrl(address, 'ws');
      this.#link = createLink(url, options);
      this.#socket = new WebSocket(url, {
        ...({
          ...this.#link.requestOptions,
          maxPendingAutoPongs: MAX_UNANSWERED_PINGS,
          maxFragments: MAX_FRAGMENTS,
        } as ClientOptions),
        headers: { 'User-Agent': USER_AGENT, ...options.headers },
        maxPayload: Math.min(options.maxMessageBytes, LARGEST_LIMIT),
        perMessageDeflate: false,
      });
      this.#listen(this.#socket);
    } catch (error) {
      this.#failSoon(error);
    }
  }

  get bytesRead(): number {
    return this.#stream?.bytesRead ?? 0;
  }

  sendText(data: string, sent?: Sent): void {
    this.#send(data, AS_TEXT, sent);
  }

  sendBinary(data: Uint8Array, sent?: Sent): void {
    this.#send(data, AS_BINARY, sent);
  }

  ping(payload: Uint8Array): void {
    this.#whileOpen((socket) => socket.ping(payload));
  }

  pong(payload: Uint8Array): void {
    this.#whileOpen((socket) => socket.pong(payload));
  }

  pause(): void {
    this.#whileOpen((socket) => socket.pause());
  }

  resume(): void {
    this.#socket?.resume();
  }

  close(code: number, reason: string): void {
    this.resume();
    try {
      this.#socket?.close(code, reason);
    } catch (error) {
      this.#failSoon(error);
    }
  }

  terminate(): void {
    if (!this.#handlers) return;
    this.#handlers = undefined;
    this.#stream?.uncork();
    this.#socket?.terminate();
    this.#link?.destroy();
  }

  #listen(socket: WebSocket): void {
    let headers: Record<string, string> = {};
    let isUpgrading = false;
    socket.on('upgrade', (response) => {
      isUpgrading = true;
      headers = joinHeaders(response);
      this.#stream = response.socket;
      // Our side ends once both close frames have passed. `ws` would wait 30 s more for the peer's side.
      this.#stream?.once('finish', () => this.#link?.destroy());
    });
    socket.on('unexpected-response', (_request, { statusCode = 0, headers }) => {
      this.#end({
        kind: 'refused',
        status: statusCode,
        retryAfter: headers['retry-after'],
        date: headers.date,
      });
    });
    socket.on('open', () => {
      isUpgrading = false;
      this.#handlers?.open(headers);
    });
    socket.on('message', (data: Buffer, isBinary) => {
      if (isBinary) this.#handlers?.binary(data);
      else this.#handlers?.text(data.toString());
    });
    socket.on('ping', () => this.#handlers?.ping());
    socket.on('pong', (payload) => this.#handlers?.pong(payload));
    socket.on('error', (error) => this.#end(toEnding(isUpgrading ? badUpgrade(error) : error)));
    socket.on('close', (code, reason) => {
      this.#end(
        code === NO_CLOSE_FRAME ? { kind: 'broken' } : { kind: 'closed', code, reason: reason.toString() },
      );
    });
  }

  #send(data: string | Uint8Array, options: { binary: boolean }, sent: Sent | undefined): void {
    if (this.#socket?.readyState !== WebSocket.OPEN) {
      if (sent) soon(() => sent(new Failure('broken', 'The socket is not open')));
      return;
    }
    this.#socket.send(data, options, sent && ((error) => sent(this.#writeFailure(error))));
    if (this.#stream) this.#batch(this.#stream);
  }

  /** A tick's first message leaves at once, and the rest share system calls. */
  #batch(stream: Socket): void {
    if (stream.writableCorked === 0) {
      this.#batched = 0;
      stream.cork();
      soon(() => stream.uncork());
    } else if (++this.#batched % BATCH_SIZE === 0) {
      stream.uncork();
      stream.cork();
    }
  }

  #writeFailure(error: Error | undefined): Error | undefined {
    if (error) return toFailure(error);
    // Node reports success for a write that was cut short by destroying the stream.
    return this.#stream?.destroyed ? new Failure('broken', 'The link ended during the send') : undefined;
  }

  #whileOpen(action: (socket: WebSocket) => void): void {
    try {
      if (this.#socket?.readyState === WebSocket.OPEN) action(this.#socket);
    } catch (error) {
      this.#failSoon(error);
    }
  }

  #failSoon(error: unknown): void {
    soon(() => this.#end(toEnding(error)));
  }

  #end(ending: SocketEnding): void {
    const handlers = this.#handlers;
    this.terminate();
    handlers?.end(ending);
  }
}

function joinHeaders({ headers }: IncomingMessage): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, [value].flat().join(', ')]),
  );
}

/** The server was reached, so the network is not to blame. A proxy may be, and the next network may have none. */
function badUpgrade({ message }: Error): Failure {
  return new Failure('broken', `The server's answer to the WebSocket handshake is invalid (${message})`, {
    advice: 'Check the address, and that no proxy alters the handshake',
  });
}

function toEnding(error: unknown): SocketEnding {
  const cause = toConnectFailure(error);
  if (/^WS_ERR_UNSUPPORTED_.*_LENGTH$/.test(cause.code ?? '')) return { kind: 'oversized' };
  if (cause.code === 'WS_ERR_TOO_MANY_BUFFERED_PARTS')
    return { kind: 'oversized', maxFragments: MAX_FRAGMENTS };
  return { kind: cause.code?.startsWith('WS_ERR_') ? 'violation' : cause.kind, cause };
}
