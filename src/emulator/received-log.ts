import { isDeepStrictEqual } from 'node:util';
import { BlazeauthError } from '../protocol/blazeauth-error.js';
import { isRecord, type Packet } from './wire.js';
import type { EmulatorOperation, EmulatorStatus } from './wire-numbers.js';

type Headers = Readonly<Record<string, string | string[] | undefined>>;

interface Entry<Kind> {
  readonly kind: Kind;
  /** Unix milliseconds, by the emulator's clock. */
  readonly at: number;
}

interface SocketEntry<Kind> extends Entry<Kind> {
  /** Handshakes are numbered from 1. */
  readonly connection: number;
}

/** A request. */
export interface ReceivedPacket extends SocketEntry<'packet'>, Packet {
  /** Sessions are numbered from 1, and keep their number when resumed. */
  readonly session: number;
  /** Whether the operation was carried out, rather than replayed, faulted or turned away unread. */
  readonly ran: boolean;
  /** Whether the session had used this id before. */
  readonly repeated: boolean;
  /** The status that it was given, unless it was repeated or got none. */
  readonly status: EmulatorStatus | number | undefined;
}

/** A request to the balancer. */
export interface ReceivedLookup extends Entry<'lookup'> {
  readonly headers: Headers;
}

/** A WebSocket upgrade request. */
export interface ReceivedHandshake extends SocketEntry<'handshake'> {
  /** The `Resume-Id` that the client sent. */
  readonly resumeId: string | undefined;
  readonly resumed: boolean;
  /** 101, or the HTTP status that refused it. */
  readonly status: number;
  readonly headers: Headers;
}

/** A WebSocket ping frame. */
export type ReceivedPing = SocketEntry<'ping'>;

/** A frame that was no packet, and the close code that it earned. */
export interface ReceivedViolation extends SocketEntry<'violation'> {
  readonly code: number;
}

/** The end of a connection. The code is 1006 when there was no close frame. */
export interface ReceivedClose extends SocketEntry<'close'> {
  readonly code: number;
  readonly reason: string;
  readonly by: 'client' | 'emulator';
}

/** A GET at the file host. */
export interface ReceivedFileRequest extends Entry<'file'> {
  /** Undefined when the URL is unknown, used or expired. */
  readonly name: string | undefined;
  readonly range: string | undefined;
  readonly status: number;
  readonly headers: Headers;
}

/** One thing that reached the emulator. */
export type Received =
  | ReceivedPacket
  | ReceivedLookup
  | ReceivedHandshake
  | ReceivedPing
  | ReceivedViolation
  | ReceivedClose
  | ReceivedFileRequest;

type Pattern<Each = Received> = Each extends Received ? Partial<Each> : never;

/** An operation's name, some of an entry's fields (`{ kind: 'handshake', resumed: true }`), or a test. */
export type ReceivedMatch = EmulatorOperation | Pattern | ((entry: Received) => boolean);

/** The kind of entry that a match can find. */
export type Matched<Match> = Match extends string | { operation: string }
  ? ReceivedPacket
  : Match extends { kind: infer Kind }
    ? Extract<Received, { kind: Kind }>
    : Received;

/** How to wait for an entry. */
export interface WaitOptions {
  /** Wait for the nth match. Default 1. */
  readonly count?: number;
  /** Real milliseconds, whatever the emulator's clock; 0 or Infinity waits for ever. Default 10,000. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

interface Waiter {
  offer(entry: Received): void;
  fail(error: unknown): void;
}

function contains(value: unknown, pattern: unknown): boolean {
  if (!isRecord(value) || !isRecord(pattern)) return isDeepStrictEqual(value, pattern);
  return Object.entries(pattern).every(([key, part]) => contains(value[key], part));
}

export function matches(entry: Received, match: ReceivedMatch): boolean {
  if (typeof match === 'string') return entry.kind === 'packet' && entry.operation === match;
  return typeof match === 'function' ? match(entry) : contains(entry, match);
}

function closedError(): BlazeauthError {
  return new BlazeauthError(
    'shutdown',
    'The emulator closed before it received a match. Wait before closing it.',
  );
}

/** The bounded record of what arrived, and those who wait on it. */
export class ReceivedLog {
  readonly entries: Received[] = [];
  readonly runs = new Map<EmulatorOperation, number>();
  readonly #waiters = new Set<Waiter>();
  readonly #limit: number;
  #closed = false;

  constructor(limit: number) {
    this.#limit = limit;
  }

  add(entry: Received): void {
    if (entry.kind === 'packet' && entry.ran) {
      this.runs.set(entry.operation, (this.runs.get(entry.operation) ?? 0) + 1);
    }
    // Dropping a tenth at a time keeps a full log cheap.
    if (this.entries.push(entry) > this.#limit) this.entries.splice(0, Math.ceil(this.entries.length / 10));
    for (const waiter of this.#waiters) waiter.offer(entry);
  }

  wait(match: ReceivedMatch, past: readonly Received[], options: WaitOptions = {}): Promise<Received> {
    const { count = 1, timeout = 10_000, signal } = options;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      let seen = 0;
      let timer: NodeJS.Timeout | undefined;
      const onAbort = (): void => waiter.fail(signal?.reason);
      const leave = (): void => {
        this.#waiters.delete(waiter);
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
      };
      const waiter: Waiter = {
        offer(entry) {
          try {
            if (!matches(entry, match) || ++seen < count) return;
            leave();
            resolve(entry);
          } catch (error) {
            waiter.fail(error);
          }
        },
        fail(error) {
          leave();
          reject(error);
        },
      };
      this.#waiters.add(waiter);
      signal?.addEventListener('abort', onAbort);
      if (timeout > 0 && timeout < 2 ** 31) {
        timer = setTimeout(() => waiter.fail(this.#timeoutError(seen, count, timeout)), timeout);
      }
      for (const entry of past) if (this.#waiters.has(waiter)) waiter.offer(entry);
      if (this.#closed) waiter.fail(closedError());
    });
  }

  clear(): void {
    this.entries.length = 0;
    this.runs.clear();
  }

  close(): void {
    this.#closed = true;
    for (const waiter of this.#waiters) waiter.fail(closedError());
  }

  #timeoutError(seen: number, count: number, timeout: number): BlazeauthError {
    const latest = this.entries
      .slice(-8)
      .map((entry) => (entry.kind === 'packet' ? entry.operation : entry.kind));
    return new BlazeauthError(
      'timed_out',
      `The emulator received ${seen} of ${count} matches in ${timeout} ms. Its latest entries: ${latest.join(', ') || 'none'}.`,
    );
  }
}
