import { checksum } from '../checksum.js';
import type { Fault } from '../fault.js';
import type { Block } from '../licensing/block.js';
import type { LicenseRecord, Verdict } from '../licensing/standing.js';
import type { UserMark } from '../licensing/user.js';
import type { Sealed } from '../sealed.js';

/** The part of the stored text that needs no cipher. Its counters put all writes in one order. */
export interface Header {
  /** Names one run of the counters, which begin again when the store has been emptied. */
  readonly series: string;
  /** Each activation and each sign-out raises it. */
  readonly signIns: number;
  /** How many verdicts have been heard or lifted. */
  readonly rulings: number;
  /** How often the levels or the expiry have changed. */
  readonly revisions: number;
  /** The instance of licensing that wrote the last activation or sign-out. */
  readonly writer: string;
  /** The present user, or the last one. */
  readonly user: UserMark | null;
  /** The record's `signIn`, or null after a sign-out. */
  readonly signIn: string | null;
  /** A checksum of the client id. */
  readonly device: string | null;
  /** A checksum of the API key that the sign-in was confirmed under. */
  readonly apiKey: string | null;
  readonly verdict: Verdict | null;
  readonly decidedAt: number;
  readonly block: Block | null;
}

/** What the store holds, or is about to. */
export interface Entry {
  readonly text: Sealed<string>;
  /** Null if nothing is stored. A version 1 record has one only once it is opened. */
  readonly header: Header | null;
  /** The key and the terms as they are stored, perhaps encrypted. An account that is not remembered has none. */
  readonly body: Sealed | null;
  readonly record: LicenseRecord | null;
  /** False while the body has not been decrypted and checked. */
  readonly isOpen: boolean;
  /** Why this text will never give a record here. It stays until an activation replaces it. */
  readonly damage?: Fault | undefined;
  /** The text is in version 1, and has no header of its own. */
  readonly isOldFormat?: boolean | undefined;
  /** Another version of the application wrote it. */
  readonly hasOtherApiKey?: boolean | undefined;
  /** Deleting it was reported to fail, but may have taken effect. */
  readonly mayBeDeleted?: boolean | undefined;
  /** The store has never been read, and this only stands in for what it holds. */
  readonly isAssumed?: boolean | undefined;
}

/** What to write. */
export interface Draft extends Pick<Entry, 'record' | 'isOpen' | 'hasOtherApiKey'> {
  readonly header: Header;
  /** Undefined if it is to be made from the record, which takes the cipher. */
  readonly body: Sealed | null | undefined;
}

export function firstHeader(series: string): Header {
  const nobody = {
    user: null,
    signIn: null,
    device: null,
    apiKey: null,
    verdict: null,
    decidedAt: 0,
    block: null,
  };
  return { series, signIns: 0, rulings: 0, revisions: 0, writer: '', ...nobody };
}

export function deviceOf(clientId: string | undefined): string {
  return checksum(clientId ?? '');
}

/** The record with the fields that the header keeps. */
export function withHeader(
  record: LicenseRecord,
  { verdict, decidedAt, user, signIn }: Header,
): LicenseRecord {
  return { ...record, verdict, decidedAt, userId: user?.id, signIn: signIn ?? undefined };
}

/** Of two decisions that were made at once, a sign-out comes after a verdict, and a verdict after an OK. */
function rankOf({ signIns, rulings, revisions, signIn, verdict, writer }: Header): (number | string)[] {
  return [signIns, Number(signIn === null), writer, rulings, Number(verdict !== null), revisions];
}

/** Whether a stale writer or a stale read has brought back something from before `known`. */
export function isOlder(header: Header | null, known: Header | null): boolean {
  if (!header || header.series !== known?.series) return false;
  const [ours, theirs] = [rankOf(header), rankOf(known)];
  const first = ours.findIndex((part, index) => part !== theirs[index]);
  return first >= 0 && (ours[first] as number) < (theirs[first] as number);
}
