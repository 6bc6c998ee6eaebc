// Puts this instance's changes on top of whatever the others have stored since it last looked. No clock decides the order.
import { isEqual } from '../is-equal.js';
import type { Block } from '../licensing/block.js';
import { isSetBack, timesOf, type LicenseRecord, type LicenseTerms } from '../licensing/standing.js';
import { isKey, isMarkOf, markOf, userIdOf } from '../licensing/user.js';
import { deviceOf, firstHeader, isOlder, withHeader, type Draft, type Entry, type Header } from './entry.js';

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
  /** What this instance's clock showed when the store was read. */
  readonly now: number;
}

export interface Outcome extends Pick<Replica, 'record' | 'block' | 'decision'> {
  readonly base: Entry;
  readonly draft: Draft | null;
  /** Another instance has heard a verdict. */
  readonly isNewVerdict: boolean;
}

// Without a look at the store, our counter may be behind it, though never by this much.
const BLIND_LEAP = 1_000;

/** Each field that we have changed is ours, and each other field is theirs. */
function merge(base: LicenseRecord, ours: LicenseRecord, theirs: LicenseRecord, now: number): LicenseRecord {
  const names = Object.keys({ ...base, ...ours }) as (keyof LicenseRecord)[];
  const changed = names.filter((name) => !isEqual(ours[name], base[name]));
  const merged = { ...theirs, ...Object.fromEntries(changed.map((name) => [name, ours[name]])) };
  if (isEqual(timesOf(ours), timesOf(base))) return merged;
  // Only `seenAt` shows a reader that a record's times come from a clock that is ahead, so it must go with them.
  return isSetBack(theirs, now) ? { ...merged, ...timesOf(ours) } : { ...merged, seenAt: ours.seenAt };
}

/** A change of the terms needs an order too, or a late write would bring back levels that the server has taken away. */
function revisionsAfter({ revisions: sent }: Replica, stored: number, isRevised: boolean): number {
  return isRevised || sent > stored ? Math.max(sent, stored) + 1 : stored;
}

function termsOf({ levels, expiresAt, needsLicense }: LicenseRecord): LicenseTerms {
  return { levels, expiresAt, needsLicense };
}

export function isSameRecord(one: LicenseRecord | null, other: LicenseRecord | null): boolean {
  if (!one || !other) return one === other;
  const names = Object.keys({ ...one, ...other }) as (keyof LicenseRecord)[];
  return names.every((name) => isEqual(one[name], other[name]));
}

/** The record as we last saw it stored. A key from configuration can be refused before its record has been opened. */
function knownRecord({ base, record, decision }: Replica): LicenseRecord | null {
  return decision?.isVerdict && record?.isUnconfirmed ? record : (base?.record ?? null);
}

/** The entry to build on. The header speaks for a user whom we know, even if the body is missing or unusable. */
function theirEntry(replica: Replica, found: Entry): Entry {
  const { base } = replica;
  const isStillEmpty = found.text.reveal() === '' && base?.text.reveal() === '';
  if (base && isStillEmpty) return { ...base, isOpen: true, isAssumed: found.isAssumed };
  if (base && isOlder(found.header, base.header)) return { ...base, text: found.text };
  const { header, record } = found;
  // Another instance may have signed in the same user whose activation here is still unsaved.
  const known = [knownRecord(replica), replica.record].find(
    (one) => one && isMarkOf(header?.user, one.proof),
  );
  if (!known || !header?.signIn) return found;
  // Another version of the application shares the store, and its record is worth less than ours.
  const isUsable = record && (!record.isUnconfirmed || known.isUnconfirmed);
  return isUsable ? found : { ...found, record: withHeader(known, header) };
}

/** An activation or a sign-out replaces whatever is there. */
function afterWish(replica: Replica, theirs: Entry, isBlind: boolean): [LicenseRecord | null, Header] {
  const { writer, record } = replica;
  const signIns = Math.max(theirs.header?.signIns ?? 0, replica.signIns) + (isBlind ? BLIND_LEAP : 1);
  const before = theirs.header ?? firstHeader(writer);
  const header = { ...before, signIns, writer, signIn: null, verdict: null };
  if (!record) return [null, header];
  const { proof, verdict, decidedAt, signIn = writer } = record;
  const userId = userIdOf(proof, before.user, record.userId ?? writer);
  const device = deviceOf(record.clientId);
  return [
    { ...record, userId, signIn },
    { ...header, user: markOf(proof, userId), signIn, device, verdict, decidedAt },
  ];
}

/** A verdict, an OK or the passing of time changes only the same user's record. */
function afterChange(replica: Replica, theirs: Entry, isOverruled: boolean): [LicenseRecord | null, Header] {
  const { record: ours, decision, writer } = replica;
  const known = knownRecord(replica);
  const header = theirs.header ?? firstHeader(writer);
  if (isOverruled || !ours || !known || !theirs.record || !isMarkOf(header.user, ours.proof)) {
    return [theirs.record, header];
  }
  const merged = merge(known, ours, theirs.record, replica.now);
  const { verdict, decidedAt } = decision?.isVerdict ? ours : merged;
  const isRuling = !!decision?.isVerdict || !isEqual(verdict, header.verdict);
  const isRevised = !isEqual(termsOf(merged), termsOf(theirs.record));
  return [
    { ...merged, verdict, decidedAt },
    {
      ...header,
      device: merged.isUnconfirmed ? header.device : deviceOf(merged.clientId),
      verdict,
      decidedAt,
      rulings: header.rulings + Number(isRuling),
      revisions: revisionsAfter(replica, header.revisions, isRevised),
    },
  ];
}

/** What to write so that the store holds `record` and `header`, or null if it does. */
function draftOf(
  replica: Replica,
  theirs: Entry,
  record: LicenseRecord | null,
  header: Header,
): Draft | null {
  const { decision, hasCipher } = replica;
  const kept = theirs.record && record && isMarkOf(theirs.header?.user, record.proof) ? theirs.record : null;
  const headerOnly: Draft = {
    header,
    body: header.signIn && (kept || !record) ? theirs.body : null,
    record: record && withHeader(kept ?? record, header),
    isOpen: theirs.isOpen || !header.signIn,
  };
  const isStorable = !!record && !record.isUnconfirmed && (hasCipher || isKey(record.proof));
  // A verdict must not wait for the cipher, and nor must an activation that has waited for it once.
  const skipsCipher = hasCipher && decision && (decision.isVerdict || decision.isDelayed);
  const isBodyStale = !headerOnly.body || !isSameRecord(record, headerOnly.record);
  if (isStorable && !skipsCipher && (decision || (theirs.isOpen && isBodyStale))) {
    return { header, record, body: undefined, isOpen: true };
  }
  if (!decision && !theirs.isOpen) return null;
  // With no body to keep them, the terms of an account that is not remembered live on in memory.
  const draft = headerOnly.body ? headerOnly : { ...headerOnly, record };
  const isOutdated = theirs.isOldFormat && !record?.isUnconfirmed;
  return decision || isOutdated || !isEqual(header, theirs.header ?? firstHeader(header.series))
    ? draft
    : null;
}

/** `isBlind`: the store could not be read, and `found` is only what it last held. */
export function reconcile(replica: Replica, found: Entry, isBlind: boolean): Outcome {
  const { base, record: ours, writer } = replica;
  const isWish = !!replica.decision?.isUsersWish;
  // What cannot be read stays until the user replaces it. Signing nobody out does not replace a damaged record.
  if (found.damage ? !(isWish && (ours || base?.record)) : !found.isOpen && !found.header && !isWish) {
    // A verdict is kept, in case the text was only caught half written.
    const decision = isWish ? null : replica.decision;
    const entry = { ...base, ...found, header: base?.header ?? null, record: base?.record ?? null };
    return { base: entry, record: ours, block: replica.block, decision, draft: null, isNewVerdict: false };
  }

  const theirs = theirEntry(replica, found);
  const [before, now] = [base?.header, theirs.header];
  const isOtherSignIn =
    !!base &&
    !!now &&
    now.writer !== writer &&
    // A header that was written before the first sign-in holds only a block.
    (now.signIns > 0 || !!now.signIn) &&
    (now.series !== before?.series || now.signIns !== before.signIns);
  // Where the order is unknown, a late decision ends its own user's sign-in, and spares only a user who has come since.
  const isNewUser = !base?.isAssumed && now?.user?.id !== before?.user?.id;
  const isOutranked =
    isOtherSignIn && !!replica.decision?.isDelayed && (replica.decision.isOrdered || isNewUser);
  const isNewVerdict = !!now?.verdict && (isOtherSignIn || now.rulings !== before?.rulings);
  // An OK lifts only a verdict that was known when it was asked for, and no verdict softens one that is never retried.
  const isOverruled = replica.decision?.isVerdict
    ? isOutranked || (isNewVerdict && now?.verdict?.retry === 'never')
    : isNewVerdict;

  const isWishKept = isWish && !isOutranked;
  const [record, decided] = isWishKept
    ? afterWish(replica, theirs, isBlind)
    : afterChange(replica, theirs, isOverruled);
  const isKept = isWishKept || (!!replica.decision?.isVerdict && record !== theirs.record);
  const decision = replica.decision && isKept ? { ...replica.decision, isUsersWish: isWishKept } : null;
  const block = isEqual(replica.block, before?.block ?? null) ? decided.block : replica.block;
  const header = { ...decided, block };

  const draft = draftOf({ ...replica, decision }, theirs, record, header);
  const repair = now && isOlder(found.header, now) ? { ...theirs, header: now } : null;
  return {
    base: theirs,
    record,
    block,
    decision,
    draft: draft ?? repair,
    isNewVerdict: isNewVerdict && !isKept,
  };
}
