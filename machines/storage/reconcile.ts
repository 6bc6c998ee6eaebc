// Puts this instance's changes on top of whatever the others have stored since it last looked. No clock decides the order.
import { isEqual } from '../is-equal.js';
import type { Block } from '../licensing/block.js';
import type { LicenseRecord, LicenseTerms } from '../licensing/standing.js';
import { isKey, isMarkOf, isSameUser, markOf, userIdOf } from '../licensing/user.js';
import { deviceOf, firstHeader, isOlder, withHeader, type Draft, type Entry, type Header } from './entry.js';
import { isFirstApproval, isSameRecord, merge } from './merge.js';
import { holdsForOtherApiKey, withoutOtherAppsVerdict } from './other-api-key.js';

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

/** A change of the terms needs an order too, or a late write would bring back levels that the server has taken away. */
function revisionsAfter({ revisions: sent }: Replica, stored: number, isRevised: boolean): number {
  return isRevised || sent > stored ? Math.max(sent, stored) + 1 : stored;
}

function termsOf({ levels, expiresAt, needsLicense }: LicenseRecord): LicenseTerms {
  return { levels, expiresAt, needsLicense };
}

/** The record as we last saw it stored. For a user whose record we have not seen, an unconfirmed one stands in. */
function knownRecord({ base, record, decision }: Replica): LicenseRecord | null {
  const stored = base?.record ?? null;
  if (!decision || !record) return stored;
  const isUnseen = record.isUnconfirmed || !isSameUser(stored?.proof, record.proof);
  return isUnseen ? { ...record, isUnconfirmed: true } : stored;
}

/** The entry to build on. The header speaks for a user whom we know, even if the body is missing or unusable. */
function theirEntry(replica: Replica, found: Entry): Entry {
  const { base } = replica;
  const isStillEmpty = found.text.reveal() === '' && (base?.text.reveal() === '' || base?.mayBeDeleted);
  if (base && isStillEmpty) return { ...base, text: found.text, isOpen: true, isAssumed: found.isAssumed };
  if (base && isOlder(found.header, base.header)) return { ...base, text: found.text };
  const { header, record } = found;
  const known = knownRecord(replica);
  if (!known || !header?.signIn || !isMarkOf(header.user, known.proof)) return found;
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
  // Another API key's header may hold a verdict that is not shown here, and its writer must see that lifted.
  const isRuling = !!(decision?.isVerdict || theirs.hasOtherApiKey) || !isEqual(verdict, header.verdict);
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
    hasOtherApiKey: theirs.hasOtherApiKey && !decision?.isUsersWish,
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

/** What cannot be read stays, and licensing goes on in memory. */
function besideUnreadable({ base, record, block, decision: made }: Replica, found: Entry): Outcome {
  // A verdict is kept, since the text may be readable later, or may only have been caught half written.
  const verdict = made?.isUsersWish ? null : made;
  const decision = verdict && found.damage ? { ...verdict, isDelayed: true, isOrdered: true } : verdict;
  const entry = { ...base, ...found, header: base?.header ?? null, record: base?.record ?? null };
  return { base: entry, record, block, decision, draft: null, isNewVerdict: false };
}

/** Our record stays in memory, and the stored one gets only a verdict that holds for it too. */
function besideOtherApiKey(replica: Replica, theirs: Entry, stored: Header | null): Outcome {
  const { block, decision: made } = replica;
  const record = replica.record as LicenseRecord;
  const { verdict, decidedAt } = record;
  const decision = made?.isVerdict && holdsForOtherApiKey(record) ? { ...made, isUsersWish: false } : null;
  const before = theirs.header as Header;
  const header = { ...before, block, ...(decision && { verdict, decidedAt, rulings: before.rulings + 1 }) };
  const base = { ...theirs, record };
  const draft = isEqual(header, stored) ? null : { ...base, header };
  return { base, record, block, decision, draft, isNewVerdict: false };
}

/** How what the others have stored since our last look stands to our own unsaved changes. */
function orderOf(
  { base, record: ours, decision, writer }: Replica,
  { text, header: now }: Entry,
): Record<'isWishKept' | 'isOverruled' | 'isNewVerdict', boolean> {
  const before = base?.header;
  const isOtherSignIn =
    !!base &&
    !!now &&
    text.reveal() !== base.text.reveal() &&
    now.writer !== writer &&
    // A header that was written before the first sign-in holds only a block.
    (now.signIns > 0 || !!now.signIn) &&
    (now.series !== before?.series || now.signIns !== before.signIns);
  const isOurUser = !!ours && isMarkOf(now?.user, ours.proof);
  // Where the order is unknown, a late decision gives way only to another user who has signed in since our last look.
  const isNewUser = !base?.isAssumed && !!now?.signIn && !isOurUser && now.user?.id !== before?.user?.id;
  const isOutranked = isOtherSignIn && !!decision?.isDelayed && (decision.isOrdered || isNewUser);
  const isNewVerdict = !!now?.verdict && (isOtherSignIn || now.rulings !== before?.rulings);
  const isRefusedSince = isNewVerdict && !!decision?.isOrdered && isOurUser;
  // An OK lifts only a verdict that was known when it was asked for, and no verdict softens one that is never retried.
  const isOverruled = decision?.isVerdict
    ? isOutranked || (isNewVerdict && now?.verdict?.retry === 'never')
    : isNewVerdict;
  return {
    isWishKept: !!decision?.isUsersWish && !isOutranked && !isRefusedSince,
    isOverruled,
    isNewVerdict,
  };
}

/** `isBlind`: the store could not be read, and `read` is only what it last held. */
export function reconcile(replica: Replica, read: Entry, isBlind: boolean): Outcome {
  const { base, record: ours } = replica;
  const found = withoutOtherAppsVerdict(read);
  const isWish = !!replica.decision?.isUsersWish;
  // Only the user replaces what cannot be read. Signing nobody out does not replace a damaged record.
  if (found.damage ? !(isWish && (ours || base?.record)) : !found.isOpen && !found.header && !isWish)
    return besideUnreadable(replica, found);

  const theirs = theirEntry(replica, found);
  const now = theirs.header;
  const { isWishKept, isOverruled, isNewVerdict } = orderOf(replica, theirs);
  const isBlockOurs = !isEqual(replica.block, base?.header?.block ?? null);
  const block = isBlockOurs ? replica.block : (now?.block ?? null);
  const isStillOurUser = ours && now?.signIn && isMarkOf(now.user, ours.proof) && !isOverruled;
  const replacesRecord = isWishKept || (ours && isFirstApproval(knownRecord(replica), ours));
  if (theirs.hasOtherApiKey && isStillOurUser && !replacesRecord)
    return besideOtherApiKey({ ...replica, block }, theirs, found.header);

  const [record, decided] = isWishKept
    ? afterWish(replica, theirs, isBlind)
    : afterChange(replica, theirs, isOverruled);
  const isKept = isWishKept || (!!replica.decision?.isVerdict && record !== theirs.record);
  const decision = replica.decision && isKept ? { ...replica.decision, isUsersWish: isWishKept } : null;
  const draft = draftOf({ ...replica, decision }, theirs, record, { ...decided, block });
  // Neither a block nor the repair of a stale write needs the body to be opened.
  const needsHeader = now && (isOlder(found.header, now) || !isEqual(block, now.block));
  return {
    base: theirs,
    record,
    block,
    decision,
    draft: draft ?? (needsHeader ? { ...theirs, header: { ...now, block } } : null),
    isNewVerdict: isNewVerdict && !isKept,
  };
}
