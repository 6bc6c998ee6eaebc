import type { Sealed } from '../sealed.js';

/** Why a user is `locked`. `unavailable` means that the application is paused, deleted or unknown. */
export type LockReason =
  | 'offline'
  | 'paused'
  | 'expired'
  | 'revoked'
  | 'otherDevice'
  | 'reset'
  | 'disconnected'
  | 'unavailable'
  | 'clock';

/** What stands against the user until the server vouches for them again. */
export interface Verdict {
  readonly reason: Exclude<LockReason, 'offline'>;
  /** When the key may be presented again without the application asking. */
  readonly retry: 'soon' | 'nextStart' | 'never';
}

/** What the server granted. */
export interface LicenseTerms {
  readonly levels: readonly string[];
  readonly expiresAt: number | null;
  /** False for an account that may go on without license time, and then loses only its levels. */
  readonly needsLicense: boolean;
}

/** All that is remembered of a user. Moments are milliseconds since 1970. */
export interface LicenseRecord extends LicenseTerms {
  /** The key or the credentials. */
  readonly proof: Sealed;
  /** When the server last vouched for the user. */
  readonly confirmedAt: number;
  /** The latest time seen, which shows a clock that is set back. */
  readonly seenAt: number;
  /** When the OK was asked for, or the verdict arrived. It orders the records of two processes. */
  readonly decidedAt: number;
  readonly verdict: Verdict | null;
}

/** The options that the licensing chart decides by. Durations are in milliseconds. */
export interface LicensingPolicy {
  readonly offlineFor: number;
  readonly recheckAfter: number;
  /** How long a user stays in after the link breaks, whatever `offlineFor` is. */
  readonly grace: number;
  readonly minDelay: number;
  readonly maxDelay: number;
}

export const defaultLicensingPolicy: LicensingPolicy = {
  offlineFor: 0,
  recheckAfter: 0,
  // As on a session: it covers a change of network or a server restart.
  grace: 120_000,
  // An attempt is three packets, so the first minute spends a fifth of the rate limit.
  minDelay: 5_000,
  maxDelay: 300_000,
};

/** A user's record at one moment. */
export interface Standing {
  readonly policy: LicensingPolicy;
  readonly record: LicenseRecord | null;
  /** The time of the last event that carried one. */
  readonly now: number;
  /** When the grace after a broken link ends. It is not stored, so a restart ends it too. */
  readonly graceUntil: number;
}

/** The same, for a user who is remembered. */
export interface Known extends Standing {
  readonly record: LicenseRecord;
}

// Time synchronization corrects a clock by seconds, and seldom by minutes.
const CLOCK_TOLERANCE = 300_000;
// A hidden tab's timers run once a minute. A tick that is later still means that the device slept.
const LATE_TICK = 90_000;
// Time for a slow check to finish before the allowance or the license ends.
const RECHECK_AHEAD = 30_000;

/** How often the record is brought up to date, which is the most that a crash takes off the allowance. */
export function tickInterval({ offlineFor }: LicensingPolicy): number {
  return Math.min(60_000, Math.max(1_000, offlineFor / 10 || Infinity));
}

export function isSetBack({ seenAt }: LicenseRecord, now: number): boolean {
  return now < seenAt - CLOCK_TOLERANCE;
}

/** When the user is locked out unless the server is reached. */
export function allowanceEnd({ policy, graceUntil, record }: Known): number {
  const end = Math.max(record.confirmedAt + policy.offlineFor, graceUntil);
  return Math.min(end, (record.needsLicense ? record.expiresAt : null) ?? Number.MAX_SAFE_INTEGER);
}

/** When a start that sent nothing has to ask after all. */
export function recheckTime(standing: Known): number {
  const { record } = standing;
  const { recheckAfter } = standing.policy;
  const ahead = Math.min(RECHECK_AHEAD, recheckAfter / 20);
  const end = Math.min(allowanceEnd(standing), record.expiresAt ?? Infinity);
  return Math.min(record.confirmedAt + recheckAfter, end - ahead);
}

/** The time to judge by: a clock that was set back a little buys nothing. */
export function latestTime({ now, record }: Known): number {
  return Math.max(now, record.seenAt);
}

export function hasExpired(standing: Known): boolean {
  return latestTime(standing) >= (standing.record.expiresAt ?? Infinity);
}

/** Why the record alone does not let the user in, or null if it does. */
export function lockReasonOf(standing: Known): LockReason | null {
  const { record } = standing;
  if (record.verdict) return record.verdict.reason;
  if (isSetBack(record, standing.now)) return 'clock';
  if (latestTime(standing) < allowanceEnd(standing)) return null;
  return record.needsLicense && hasExpired(standing) ? 'expired' : 'offline';
}

/** Whether a link that stood at the last event still speaks for the user: no sleep, clock jump or expiry lies between. */
export function isUnbroken(standing: Known, now: number): boolean {
  const { record } = standing;
  const expiresAt = record.expiresAt ?? Infinity;
  return (
    now <= standing.now + tickInterval(standing.policy) + LATE_TICK &&
    !isSetBack(record, now) &&
    // An expiry that was past when the server vouched is only a difference between the two clocks.
    (now < expiresAt || expiresAt <= record.confirmedAt)
  );
}

export function isSameUser(one: LicenseRecord | null, other: LicenseRecord | null): boolean {
  return !!one && !!other && JSON.stringify(one.proof.reveal()) === JSON.stringify(other.proof.reveal());
}
