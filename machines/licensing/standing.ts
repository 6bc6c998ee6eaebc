import { DEFAULT_GRACE } from '../entitlement/terms.js';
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

/** What stands against the user until the server confirms them again. */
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

/** The application as the vendor has published it. */
export interface PublishedApp {
  readonly name: string;
  readonly version: string;
}

/** All that is remembered of a user. Moments are milliseconds since 1970. */
export interface LicenseRecord extends LicenseTerms {
  /** The key or the credentials. */
  readonly proof: Sealed;
  /** When the server last confirmed the user. */
  readonly confirmedAt: number;
  /** The latest time seen, which shows a clock that is set back. */
  readonly seenAt: number;
  /** When the last OK was asked for, or when the verdict first arrived. */
  readonly decidedAt: number;
  readonly verdict: Verdict | null;
  /** The snapshot's `user.id`. */
  readonly userId?: string | undefined;
  /** Random. It names the user's copies, and lasts until a sign-out or a change of user. */
  readonly signIn?: string | undefined;
  /** The device id that the key was presented under. */
  readonly clientId?: string | undefined;
  readonly app?: PublishedApp | null | undefined;
  /** The key came from configuration or from another version of the application. It grants nothing until an OK. */
  readonly isUnconfirmed?: boolean | undefined;
}

export function licenseTermsOf({ levels, expiresAt, needsLicense }: LicenseTerms): LicenseTerms {
  return { levels, expiresAt, needsLicense };
}

/** The expiry, if it locks the user out. An account that needs no license only loses its levels then. */
export function lockingExpiryOf({ needsLicense, expiresAt }: LicenseTerms): number | null {
  return needsLicense ? expiresAt : null;
}

/** A record that grants nothing. It holds a key until the server has accepted it, or the stored record has been read. */
export function unconfirmedRecordOf(proof: Sealed, id: string): LicenseRecord {
  const times = { confirmedAt: 0, seenAt: 0, decidedAt: 0 };
  const terms = { levels: [], expiresAt: null, needsLicense: true };
  return { ...terms, ...times, proof, verdict: null, userId: id, signIn: id, isUnconfirmed: true };
}

/** The options that the licensing chart decides by. Durations are in milliseconds. */
export interface LicensingPolicy {
  readonly offlineFor: number;
  readonly recheckAfter: number;
  /** How long a user stays in after the connection breaks, whatever `offlineFor` is. */
  readonly grace: number;
  readonly minDelay: number;
  readonly maxDelay: number;
  /** False hangs up after each check. */
  readonly stayConnected?: boolean;
  /** Whether the tabs of an origin use one connection between them. */
  readonly sharesConnection?: boolean;
  /** Without a cipher, an account is not remembered. */
  readonly hasCipher?: boolean;
}

export const defaultLicensingPolicy: LicensingPolicy = {
  offlineFor: 0,
  recheckAfter: 0,
  grace: DEFAULT_GRACE,
  // An attempt is three packets, so the first minute spends a tenth of the rate limit.
  minDelay: 5_000,
  maxDelay: 300_000,
  stayConnected: true,
  sharesConnection: false,
};

/** A user's record at one moment. */
export interface Standing {
  readonly policy: LicensingPolicy;
  readonly record: LicenseRecord | null;
  /** The time of the last event that carried one. It does not go back when the clock is set back. */
  readonly now: number;
  /** What the device's clock last showed. */
  readonly clockTime: number;
  /** When the grace after a broken connection ends. It is not stored, so a restart ends it too. */
  readonly graceUntil: number;
  /** From 0 to 1. It places the checks that many clients would otherwise make at one moment. */
  readonly chance: number;
  /** When to repeat a check whose answer may have been the envelope's last second. */
  readonly askAgainAt?: number | undefined;
}

/** The same, for a user who is remembered. */
export interface Known extends Standing {
  readonly record: LicenseRecord;
}

/** When the chart next needs a `tick`. */
export interface Schedule {
  /** The context's `now`. */
  readonly now: number;
  readonly due: number;
  /** A tick is due too when the clock crosses this moment, in either direction. */
  readonly setBackBefore: number;
  readonly isSetBack: boolean;
}

// Time synchronization corrects a clock by seconds, and seldom by minutes.
const CLOCK_TOLERANCE = 300_000;
// A hidden tab's timers run once a minute. A tick that is later still means that the device slept.
const LATE_TICK = 90_000;
// Time for a slow check to finish before the allowance or the license ends.
const RECHECK_AHEAD = 30_000;

/** How often the record is brought up to date, which is the most that a crash takes off the allowance. */
export function tickInterval({ offlineFor, grace, sharesConnection }: LicensingPolicy): number {
  // The other tabs stay in only while the stored confirmation is younger than the grace.
  const interval = Math.max(offlineFor / 10, sharesConnection ? grace / 4 : 0);
  return Math.min(60_000, Math.max(1_000, interval || Infinity));
}

/** Whether the record was written under a clock that is ahead of this one. */
export function isSetBack({ seenAt }: LicenseRecord, clockTime: number): boolean {
  return clockTime < seenAt - CLOCK_TOLERANCE;
}

/** The fields that depend on the clock of the instance that wrote them. */
export function timesOf({ confirmedAt, seenAt, expiresAt }: LicenseRecord): Partial<LicenseRecord> {
  return { confirmedAt, seenAt, expiresAt };
}

/** The expiry as this clock would show it. After the clock was set back, only the time that was left is known. */
export function expiryOnClock(record: LicenseRecord, clockTime: number): number | null {
  const { expiresAt, seenAt } = record;
  return expiresAt !== null && isSetBack(record, clockTime) ? clockTime + expiresAt - seenAt : expiresAt;
}

/** Takes another instance's record, but keeps our times where that instance's clock would lock the user out. */
export function withOwnTimes(stored: LicenseRecord, own: LicenseRecord, clockTime: number): LicenseRecord {
  const { confirmedAt, seenAt, expiresAt } = own;
  if (own.isUnconfirmed || isSetBack(own, clockTime)) return stored;
  if (isSetBack(stored, clockTime)) return { ...stored, ...timesOf(own) };
  // If only one of the two clocks is past the stored expiry, mixing their times would end the license early.
  const end = stored.expiresAt ?? Infinity;
  const isPastHere = end <= Math.max(clockTime, seenAt);
  const isPastThere = end <= stored.seenAt;
  if (stored.confirmedAt >= confirmedAt && (isPastHere || !isPastThere)) return stored;
  return { ...stored, confirmedAt, seenAt, ...(isPastHere && !isPastThere && { expiresAt }) };
}

/** When the user is locked out unless the server is reached. */
export function allowanceEnd({ policy, graceUntil, record }: Known): number {
  if (record.isUnconfirmed) return 0;
  const end = Math.max(record.confirmedAt + policy.offlineFor, graceUntil);
  return Math.min(end, lockingExpiryOf(record) ?? Number.MAX_SAFE_INTEGER);
}

/** When a client that has no connection has to ask after all. */
export function recheckTime(standing: Known): number {
  const { record, chance, askAgainAt = Infinity } = standing;
  const { recheckAfter, stayConnected } = standing.policy;
  const ahead = Math.min(RECHECK_AHEAD, recheckAfter / 20);
  const end = Math.min(allowanceEnd(standing), record.expiresAt ?? Infinity);
  // Clients that started together must not keep coming back together.
  const wait = stayConnected === false ? ((recheckAfter - ahead) * (1 + chance)) / 2 : recheckAfter;
  return Math.floor(Math.min(record.confirmedAt + wait, end - ahead, askAgainAt));
}

/** A `chance` that places the first check of a run in what is left of the time, so that a short run needs none. */
export function chanceAtStart(standing: Known): number {
  const [earliest, latest] = [0, 1].map((chance) => recheckTime({ ...standing, chance })) as [number, number];
  const left = (latest - standing.now) / (latest - earliest);
  return left >= 0 && left < 1 ? 1 - (1 - standing.chance) * left : standing.chance;
}

/** When a client that is waiting makes one more attempt, so that no wait of its own locks the user out. */
export function lastAttemptTime(standing: Known): number {
  const { offlineFor, grace } = standing.policy;
  const ahead = Math.min(RECHECK_AHEAD, Math.max(offlineFor, grace) / 4);
  // Connections that broke together reach the end of the grace together.
  return Math.floor(allowanceEnd(standing) - (ahead * (1 + 2 * standing.chance)) / 3);
}

/** When a tab stops relying on another tab's confirmations, in time to ask for itself before it is locked. */
export function sharedConfirmationEnd({ policy, record }: Known): number {
  return Math.floor(record.confirmedAt + 0.75 * Math.max(policy.offlineFor, policy.grace));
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
  if (record.isUnconfirmed) return 'offline';
  if (isSetBack(record, standing.clockTime)) return 'clock';
  if (latestTime(standing) < allowanceEnd(standing)) return null;
  return record.needsLicense && hasExpired(standing) ? 'expired' : 'offline';
}

/** Whether the device has slept, or its clock has jumped ahead, since the last event. */
export function hasSlept(standing: Standing, now: number): boolean {
  return now > standing.now + tickInterval(standing.policy) + LATE_TICK;
}

/** Whether a connection that was open at the last event still confirms the user: no sleep, clock jump or expiry lies between. */
export function isUnbroken(standing: Known, now: number): boolean {
  const { record } = standing;
  const expiresAt = record.expiresAt ?? Infinity;
  return (
    !hasSlept(standing, now) &&
    !isSetBack(record, now) &&
    // An expiry that was past when the server confirmed the user is only a difference between the two clocks.
    (now < expiresAt || expiresAt <= record.confirmedAt)
  );
}

/** A tick saves the record. So none may be due only because another instance has saved it, or the two would never stop. */
export function scheduleOf(standing: Known, isDormant: boolean): Schedule {
  const { now, policy, record, clockTime } = standing;
  const moments = [
    allowanceEnd(standing),
    isDormant ? recheckTime(standing) : 0,
    record.expiresAt ?? 0,
    policy.sharesConnection ? sharedConfirmationEnd(standing) : 0,
  ];
  return {
    now,
    due: Math.min(now + tickInterval(policy), ...moments.filter((moment) => moment > latestTime(standing))),
    setBackBefore: record.seenAt - CLOCK_TOLERANCE,
    isSetBack: isSetBack(record, clockTime),
  };
}

export function isTickDue({ due, setBackBefore, isSetBack }: Schedule, clockTime: number): boolean {
  return clockTime >= due || clockTime < setBackBefore !== isSetBack;
}

/** The sign-in whose copies of variables and files may be kept. Any other verdict only withholds them. */
export function copiesOwnerOf(record: LicenseRecord | null): string | null {
  const reason = record?.verdict?.reason;
  return reason === 'revoked' || reason === 'reset' ? null : (record?.signIn ?? null);
}
