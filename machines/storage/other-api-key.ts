// Two versions of an application can run side by side under different API keys. The record belongs to the one that
// started or activated last. The other goes on in memory, and the two share only sign-ins and verdicts on the user.
import { isEqual } from '../is-equal.js';
import type { LicenseRecord, Verdict } from '../licensing/standing.js';
import type { Entry, Header } from './entry.js';
import type { Outcome, Replica } from './replica.js';

const isAboutApp = (verdict: Verdict | null | undefined): boolean => verdict?.reason === 'unavailable';

/** The refusal of another API key says nothing about ours. */
export function hasOtherAppsVerdict({ hasOtherApiKey, header }: Entry): boolean {
  return !!hasOtherApiKey && isAboutApp(header?.verdict);
}

/** The header keeps the verdict, because the other version needs it. */
export function withoutOtherAppsVerdict(entry: Entry): Entry {
  const { record } = entry;
  return record && hasOtherAppsVerdict(entry) ? { ...entry, record: { ...record, verdict: null } } : entry;
}

/** The refusal of a key that was never accepted under our API key may mean only that it is another application's. */
function hasSharedVerdict({ isUnconfirmed, verdict }: LicenseRecord): boolean {
  return !!verdict && !isUnconfirmed && !isAboutApp(verdict);
}

/** The other version's new password or lifted verdict unlocks nobody here, but makes us ask the server. */
function ownRecord(ours: LicenseRecord, { record: stored, header }: Entry, isSaved: boolean): LicenseRecord {
  if (stored && !isEqual(stored.proof, ours.proof)) return stored;
  const isLifted = isSaved && hasSharedVerdict(ours) && !header?.verdict;
  return isLifted ? { ...ours, verdict: null, isUnconfirmed: true } : ours;
}

/** Our record stays in memory, and the stored one gets only a verdict that holds for it too. */
export function besideOtherApiKey(replica: Replica, theirs: Entry, found: Entry): Outcome {
  const { block, decision: made } = replica;
  const before = theirs.header as Header;
  const record = ownRecord(replica.record as LicenseRecord, { ...found, header: before }, !made);
  const { verdict, decidedAt } = record;
  const decision = made?.isVerdict && hasSharedVerdict(record) ? { ...made, isUsersWish: false } : null;
  const header = { ...before, block, ...(decision && { verdict, decidedAt, rulings: before.rulings + 1 }) };
  const base = { ...theirs, record };
  const draft = isEqual(header, found.header) ? null : { ...base, header };
  return { base, record, block, decision, draft, isNewVerdict: false };
}
