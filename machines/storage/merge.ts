import { isEqual } from '../is-equal.js';
import { isSetBack, timesOf, type LicenseRecord } from '../licensing/standing.js';

function changedFields(before: LicenseRecord, after: LicenseRecord): (keyof LicenseRecord)[] {
  const names = Object.keys({ ...before, ...after }) as (keyof LicenseRecord)[];
  return names.filter((name) => !isEqual(after[name], before[name]));
}

export function isSameRecord(one: LicenseRecord | null, other: LicenseRecord | null): boolean {
  return one && other ? changedFields(one, other).length === 0 : one === other;
}

/** Whether the server has accepted the key here, and the store has yet to hear of it. */
export function isFirstApproval(base: LicenseRecord | null, ours: LicenseRecord): boolean {
  return !!base?.isUnconfirmed && !ours.isUnconfirmed;
}

/** Each field that we have changed since `base` is ours, and each other field is theirs. `now` is by our clock. */
export function merge(
  base: LicenseRecord,
  ours: LicenseRecord,
  theirs: LicenseRecord,
  now: number,
): LicenseRecord {
  const changes = Object.fromEntries(changedFields(base, ours).map((name) => [name, ours[name]]));
  const merged = { ...theirs, ...changes };
  // An unconfirmed `base` does not hold the stored terms, so comparing with it would miss some of our changes.
  if (isFirstApproval(base, ours))
    return { ...ours, verdict: merged.verdict, userId: theirs.userId, signIn: theirs.signIn };
  if (isEqual(timesOf(ours), timesOf(base))) return merged;
  // Only `seenAt` shows a reader that a record's times come from a clock that is ahead, so it must go with them.
  return isSetBack(theirs, now) ? { ...merged, ...timesOf(ours) } : { ...merged, seenAt: ours.seenAt };
}
