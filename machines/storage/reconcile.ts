// Puts this instance's changes on top of whatever the others have stored since it last looked.
import { isEqual } from '../is-equal.js';
import { licenseTermsOf, type LicenseRecord } from '../licensing/standing.js';
import { isMarkOf, isSameUser, markOf, userIdOf } from '../licensing/user.js';
import { draftOf } from './draft.js';
import { deviceOf, firstHeader, isOlder, withHeader, type Entry, type Header } from './entry.js';
import { isFirstApproval, merge } from './merge.js';
import { orderOf } from './order.js';
import { besideOtherApiKey, withoutOtherAppsVerdict } from './other-api-key.js';
import type { Outcome, Replica } from './replica.js';

// Without a look at the store, our counter may be behind it, though never by this much.
const BLIND_LEAP = 1_000;

/** A change of the terms needs an order too, or a late write would bring back levels that the server has taken away. */
function revisionsAfter({ revisions: sent }: Replica, stored: number, isRevised: boolean): number {
  return isRevised || sent > stored ? Math.max(sent, stored) + 1 : stored;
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
  const isRuling = !!decision?.isVerdict || !isEqual(verdict, header.verdict);
  const isRevised = !isEqual(licenseTermsOf(merged), licenseTermsOf(theirs.record));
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

/** What cannot be read stays, and licensing goes on in memory. */
function besideUnreadable({ base, record, block, decision: made }: Replica, found: Entry): Outcome {
  // A verdict is kept, since the text may be readable later, or may only have been caught half written.
  const verdict = made?.isUsersWish ? null : made;
  const decision = verdict && found.damage ? { ...verdict, isDelayed: true, isOrdered: true } : verdict;
  const entry = { ...base, ...found, header: base?.header ?? null, record: base?.record ?? null };
  return { base: entry, record, block, decision, draft: null, isNewVerdict: false };
}

/** `isBlind`: the store could not be read, and `found` is only what it last held. */
export function reconcile(replica: Replica, found: Entry, isBlind: boolean): Outcome {
  const { base, record: ours } = replica;
  const isWish = !!replica.decision?.isUsersWish;
  // Only the user replaces what cannot be read. Signing nobody out does not replace a damaged record.
  if (found.damage ? !(isWish && (ours || base?.record)) : !found.isOpen && !found.header && !isWish)
    return besideUnreadable(replica, found);

  const theirs = withoutOtherAppsVerdict(theirEntry(replica, found));
  const stored = theirs.header;
  const { isWishKept, isOverruled, isNewVerdict } = orderOf(replica, theirs);
  const isBlockOurs = !isEqual(replica.block, base?.header?.block ?? null);
  const block = isBlockOurs ? replica.block : (stored?.block ?? null);
  const isStillOurUser = ours && stored?.signIn && isMarkOf(stored.user, ours.proof) && !isOverruled;
  const isFromBeforeStart = stored?.signIns === replica.signInsAtStart;
  const replacesRecord =
    isWishKept || (isFromBeforeStart && ours && isFirstApproval(knownRecord(replica), ours));
  if (theirs.hasOtherApiKey && isStillOurUser && !replacesRecord)
    return besideOtherApiKey({ ...replica, block }, theirs, found);

  const [record, decided] = isWishKept
    ? afterWish(replica, theirs, isBlind)
    : afterChange(replica, theirs, isOverruled);
  const isKept = isWishKept || (!!replica.decision?.isVerdict && record !== theirs.record);
  // The store may hold our user by now, though it did not at our last look.
  if (isBlind && replica.decision && !isKept) return besideUnreadable(replica, found);
  const decision = replica.decision && isKept ? { ...replica.decision, isUsersWish: isWishKept } : null;
  const draft = draftOf({ ...replica, decision }, theirs, record, { ...decided, block });
  // A block, and the repair of a stale write or of our own deletion, do not need the body to be opened.
  const needsHeader =
    stored && (!found.header || isOlder(found.header, stored) || !isEqual(block, stored.block));
  return {
    base: theirs,
    record,
    block,
    decision,
    draft: draft ?? (needsHeader ? { ...theirs, header: { ...stored, block } } : null),
    isNewVerdict: isNewVerdict && !isKept,
  };
}
