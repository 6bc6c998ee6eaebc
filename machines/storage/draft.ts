import { isEqual } from '../is-equal.js';
import type { LicenseRecord } from '../licensing/standing.js';
import { isKey, isMarkOf } from '../licensing/user.js';
import { firstHeader, withHeader, type Draft, type Entry, type Header } from './entry.js';
import { isSameRecord } from './merge.js';
import type { Replica } from './replica.js';

/** What to write so that the store holds `record` and `header`, or null if it does. */
export function draftOf(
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
  // A first OK replaces even a body that cannot be opened, since the cipher may have lost its key for good.
  const replacesBody = decision || kept?.isUnconfirmed || (theirs.isOpen && isBodyStale);
  if (isStorable && !skipsCipher && replacesBody) {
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
