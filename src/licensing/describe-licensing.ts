import type { BlazeauthError } from '../base/blazeauth-error.js';
import { meaningOf, type Cause } from '../protocol/meanings.js';
import type { LicensingSnapshot } from './contract.js';
import { expiryOf } from './expiry-of.js';

/** One for each status and each reason to be locked, then the warnings, then the failures of `activate`. */
export const SENTENCES = {
  checking: 'Checking your license…',
  signedOut: 'Enter your license key to continue.',
  active: 'Your license is active.',

  offline: 'The license server cannot be reached. Check your internet connection.',
  paused: 'Your license has been paused. Contact support to resume it.',
  expired: 'Your license has expired. Renew it to continue.',
  revoked: 'Your license is no longer valid. Contact support if this is a mistake.',
  otherDevice: 'This license is in use on another device. Contact support to move it here.',
  reset: 'Your license was released from this device so that it can be used on another.',
  disconnected: 'This app was disconnected from the license service.',
  unavailable: 'Licensing for this app is unavailable at the moment. Try again later.',
  clock: 'This device’s clock seems wrong. Correct it, or connect to the internet.',

  offlineEnding: 'Connect to the internet by {time} to keep using this app.',
  licenseEnding: 'Your license expires on {time}.',

  wrongKey: 'This key was not recognized. Check it for typing mistakes.',
  oddKey: 'This key holds an unusual character, perhaps from pasting. Try typing it in.',
  usedKey: 'This key has already been used.',
  wrongAccount: 'The account name or the password is wrong.',
  needsKey: 'This account has no active license. Enter a key to add one.',
  busy: 'The license server is busy. Try again in a few minutes.',
  failed: 'Your license could not be checked. Try again, or contact support.',
};

export type LicensingSentences = Readonly<Record<keyof typeof SENTENCES, string>>;
type Situation = keyof LicensingSentences;

export interface DescribeOptions {
  /** Replacements, by name. `{time}` stands for the moment that a warning is about. */
  readonly sentences?: Partial<LicensingSentences> | undefined;
  /** How to write that moment, such as `'de'`. The default is the user's own. */
  readonly locale?: string | undefined;
}

const DAY = 86_400_000;
/** Long enough to renew over a weekend. */
const EXPIRY_WARNING = 3 * DAY;

/** A cause that is not listed gets its verdict's sentence, or else a general one. */
const FAILURES: Partial<Record<Cause, Situation>> = {
  wrongKey: 'wrongKey',
  malformedKey: 'wrongKey',
  usedKey: 'usedKey',
  linkedKey: 'usedKey',
  wrongPassword: 'wrongAccount',
  malformedLogin: 'wrongAccount',
  shortPassword: 'wrongAccount',
  malformedCredentials: 'wrongAccount',
  noValidLicense: 'needsKey',
  unreachable: 'offline',
  noAnswer: 'offline',
};

function situationOfError(error: Partial<BlazeauthError>): Situation {
  const { cause, verdict } = meaningOf(error);
  const situation = FAILURES[cause] ?? verdict?.reason ?? (error.retryable ? 'busy' : 'failed');
  return situation === 'wrongKey' && error.hasOddCharacters ? 'oddKey' : situation;
}

function isSnapshot(subject: unknown): subject is LicensingSnapshot {
  return /^(checking|signedOut|active|locked)$/.test(String((subject as LicensingSnapshot | null)?.status));
}

/** The name of the sentence for a snapshot or an error, warnings aside. */
export function situationOf(subject: unknown): Situation {
  if (isSnapshot(subject)) return subject.status === 'locked' ? (subject.reason ?? 'failed') : subject.status;
  return situationOfError(subject ?? {});
}

export interface Warning {
  readonly name: 'offlineEnding' | 'licenseEnding';
  /** When the user should first be told. */
  readonly from: number;
  readonly endsAt: number;
}

/** What will lock an active user out, the soonest first. */
export function warningsOf(snapshot: LicensingSnapshot): Warning[] {
  const { status, offlineUntil, confirmedAt } = snapshot;
  const expiresAt = expiryOf(snapshot);
  const warnings: Warning[] = [];
  if (status !== 'active') return warnings;
  if (offlineUntil !== null && offlineUntil < expiresAt) {
    // A short allowance would otherwise be about to end from its first moment.
    const lead = Math.min(DAY, (offlineUntil - (confirmedAt ?? 0)) / 2);
    warnings.push({ name: 'offlineEnding', from: offlineUntil - lead, endsAt: offlineUntil });
  }
  if (expiresAt < Infinity) {
    warnings.push({ name: 'licenseEnding', from: expiresAt - EXPIRY_WARNING, endsAt: expiresAt });
  }
  return warnings;
}

function formatTime(time: number, locale: string | undefined): string {
  const style = { month: 'long', day: 'numeric', hour: 'numeric', minute: '2-digit' } as const;
  try {
    return new Date(time).toLocaleString(locale, style);
  } catch {
    // A page's `lang` is often malformed, as in `en_US`.
    return new Date(time).toLocaleString(undefined, style);
  }
}

/**
 * A sentence for the end user about a snapshot, or about what `activate` rejected with. It never quotes the error.
 *
 * ```ts
 * await licensing.activate(key).catch((error) => alert(describeLicensing(error)));
 * ```
 */
export function describeLicensing(subject: unknown, { sentences, locale }: DescribeOptions = {}): string {
  const warning = isSnapshot(subject)
    ? warningsOf(subject).find(({ from }) => from <= Date.now())
    : undefined;
  const name = warning?.name ?? situationOf(subject);
  const sentence = sentences?.[name] ?? SENTENCES[name];
  return warning ? sentence.replaceAll('{time}', formatTime(warning.endsAt, locale)) : sentence;
}
