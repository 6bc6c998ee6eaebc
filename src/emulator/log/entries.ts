import { isDeepStrictEqual } from 'node:util';
import { isRecord, type Packet } from '../wire/codec.js';
import type { EmulatorOperation, EmulatorStatus } from '../wire/wire-numbers.js';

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

function contains(value: unknown, pattern: unknown): boolean {
  if (!isRecord(value) || !isRecord(pattern)) return isDeepStrictEqual(value, pattern);
  return Object.entries(pattern).every(([key, part]) => contains(value[key], part));
}

export function matches(entry: Received, match: ReceivedMatch): boolean {
  if (typeof match === 'string') return entry.kind === 'packet' && entry.operation === match;
  return typeof match === 'function' ? match(entry) : contains(entry, match);
}
