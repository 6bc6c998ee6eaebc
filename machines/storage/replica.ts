import type { Block } from '../licensing/block.js';
import type { LicenseRecord } from '../licensing/standing.js';
import type { Draft, Entry } from './entry.js';

/** A decision that is not stored yet. Unlike a routine change, it is written without opening the stored record. */
export interface Decision {
  /** An activation or a sign-out. */
  readonly isUsersWish: boolean;
  readonly isVerdict: boolean;
  /** An attempt to store it has begun. */
  readonly isTried: boolean;
  /** An attempt has failed, so whatever another instance has decided since may be newer. */
  readonly isDelayed: boolean;
  /** The store has been read since it was made, so whatever turns up there later is newer. */
  readonly isOrdered: boolean;
}

export interface Replica {
  /** Names this instance of licensing. */
  readonly writer: string;
  readonly hasCipher: boolean;
  /** What was last read or written. Our record differs from it only by our own changes. */
  readonly base: Entry | null;
  /** What licensing has now. */
  readonly record: LicenseRecord | null;
  readonly block: Block | null;
  readonly decision: Decision | null;
  /** The highest counters that were ever sent to the store. A write that was given up may still land. */
  readonly signIns: number;
  readonly revisions: number;
  /** The stored `signIns` when the store was first read, or null until then. */
  readonly signInsAtStart: number | null;
  /** How many writes in a row another instance has overtaken. */
  readonly conflicts: number;
  /** What this instance's clock showed when the store was read. */
  readonly now: number;
}

export interface Outcome extends Pick<Replica, 'record' | 'block' | 'decision'> {
  readonly base: Entry;
  readonly draft: Draft | null;
  /** Another instance has heard a verdict. */
  readonly isNewVerdict: boolean;
}
