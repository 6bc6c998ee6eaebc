// Two versions of an application can run side by side under different API keys. The record belongs to the one that
// replaced it last. The other goes on in memory, and the two share only what the server has said against the user.
import { isEqual } from '../is-equal.js';
import type { LicenseRecord, Verdict } from '../licensing/standing.js';
import { withHeader, type Entry, type Header } from './entry.js';
import type { Outcome, Replica } from './replica.js';

const isAboutApp = (verdict: Verdict | null | undefined): boolean => verdict?.reason === 'unavailable';

/** The entry as it counts here. The refusal of another API key says nothing about ours. */
export function withoutOtherAppsVerdict(entry: Entry): Entry {
  if (!entry.hasOtherApiKey || !entry.header || !isAboutApp(entry.header.verdict)) return entry;
  const header = { ...entry.header, verdict: null };
  return { ...entry, header, record: entry.record && withHeader(entry.record, header) };
}

/** A key that was never accepted under our API key may only belong to another application. */
function holdsForOtherApiKey({ isUnconfirmed, verdict }: LicenseRecord): boolean {
  return !isUnconfirmed && !isAboutApp(verdict);
}

/** Our record stays in memory, and the stored one gets only a verdict that holds for it too. */
export function besideOtherApiKey(replica: Replica, theirs: Entry, stored: Header | null): Outcome {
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
