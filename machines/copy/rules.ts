import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';

/** A variable or a file as the server last gave it. Times are milliseconds since 1970. */
export interface Copy {
  readonly content: Sealed<Uint8Array<ArrayBuffer>>;
  /** The SHA-256 of the content, in hex. It is sealed because a short variable could be guessed from it. */
  readonly checksum: Sealed<string>;
  /** When the server last gave or confirmed this content. */
  readonly checkedAt: number;
}

/** One call that has not settled. */
export interface Reader {
  readonly ref: number;
  readonly fresh: boolean;
  /** The longest wait without progress, in milliseconds. */
  readonly timeout: number;
  /** The server has answered, and the call only waits for the cache to be brought up to date. */
  readonly isAnswered?: boolean;
}

/** The last request, if it brought no content. */
export interface Failure {
  readonly error: Fault;
  readonly at: number;
  /** The server refused this name, or the file is too large. */
  readonly isAboutName: boolean;
}

export interface CopyInput {
  readonly kind: 'variable' | 'file';
  readonly recheckAfter: number;
  /** How long a request that nobody waits for may go without progress. */
  readonly timeout: number;
  /** False with `cache: false`, when every read asks. */
  readonly keepsCopy: boolean;
}

export interface CopyContext extends CopyInput {
  readonly copy: Copy | null;
  readonly failure: Failure | null;
  readonly readers: readonly Reader[];
  readonly isOnline: boolean;
  /** The time of the last event that carried one. */
  readonly now: number;
}

/** The service allows about 60 requests a minute, so one name that is read all the time costs one of them. */
export const REUSE_FOR = 60_000;
/** Shorter, so that a name which the vendor has just added or unpaused soon works. */
const REPEAT_REFUSAL_FOR = 10_000;

/** A time in the future shows a clock that was set back, and says nothing of the age. */
function isWithin(duration: number, since: number, now: number): boolean {
  return since <= now && now - since < duration;
}

/** Whether a read that is not `fresh` can settle without the server. */
function hasOutcome({ copy, failure, isOnline, now, keepsCopy }: CopyContext): boolean {
  if (!keepsCopy) return false;
  if (copy) return !isOnline || isWithin(REUSE_FOR, copy.checkedAt, now);
  return failure !== null && failure.isAboutName && isWithin(REPEAT_REFUSAL_FOR, failure.at, now);
}

export function readersToServe(context: CopyContext): readonly Reader[] {
  return hasOutcome(context) ? context.readers.filter(({ fresh, isAnswered }) => !fresh && !isAnswered) : [];
}

export function needsServer(context: CopyContext): boolean {
  return context.readers.length > readersToServe(context).length;
}

/** A failed refresh is not repeated for a minute, or each read during an outage would dial. */
export function isRefreshDue({ copy, failure, recheckAfter, now }: CopyContext): boolean {
  if (!copy || (failure && isWithin(REUSE_FOR, failure.at, now))) return false;
  return !isWithin(Math.max(REUSE_FOR, recheckAfter), copy.checkedAt, now);
}
