import type { AnyActor } from 'xstate';
import type { RequestAction, RequestEventType } from '../../machines/request.js';
import type { Fields } from '../protocol/dialect.js';
import type { Request } from '../protocol/request.js';
import type { Link } from './link.js';
import type { ChartState } from './stepper.js';

/** A request, and how its maker wants it handled. Exactly one of `resolve` and `reject` runs, once. */
export interface CallSpec {
  readonly request: Request;
  /** In milliseconds, or `Infinity`. For a stream it bounds the wait for each chunk. */
  readonly timeout: number;
  readonly signal?: AbortSignal | undefined;
  /** The engine's own call: it goes out while the application's are held, and first in the pacer's line. */
  readonly isOwn?: boolean;
  /** Makes the call a stream. It gets every header with its bytes, the last included, and must not throw. */
  readonly onChunk?: (header: Fields, bytes: Uint8Array) => void;
  /** Runs each time that the request is written, with the socket that took it. */
  readonly onSent?: (link: Link) => void;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** A call in the dispatcher's hands. */
export interface Call {
  id: number;
  /** Its place in the order in which calls were made, which is its first id. */
  readonly position: number;
  /** Its place in the order in which packets left. */
  packet: number;
  readonly spec: CallSpec;
  state: ChartState<RequestEventType, RequestAction>;
  /** On the clock of `Deadlines`. */
  deadline: number;
  /** When it left, by `Time.elapsed`. Only a call whose reply is about time has it. */
  sentAt: number | undefined;
  /** Set while it stands in the pacer's line. */
  leaveLine: (() => void) | undefined;
  stopWatchingSignal: (() => void) | undefined;
  readonly mirror: AnyActor | undefined;
}
