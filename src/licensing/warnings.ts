import type { LicensingSnapshot } from './contract.js';
import { expiryOf } from './expiry-of.js';
import type { Situation } from './sentences.js';

const DAY = 86_400_000;
/** Long enough to renew over a weekend. */
const EXPIRY_WARNING = 3 * DAY;

export interface Warning {
  readonly name: 'allowance' | 'expiry' | 'problem';
  readonly sentence: Situation;
  /** When the user should first be told. */
  readonly from: number;
  /** When the user will be locked out, if that is known. */
  readonly endsAt: number;
}

/** What an active user should know, the most pressing first. */
export function warningsOf(snapshot: LicensingSnapshot): Warning[] {
  const { status, offlineUntil, confirmedAt, problem } = snapshot;
  if (status !== 'active') return [];
  const expiresAt = expiryOf(snapshot);
  const endsAt = Math.min(offlineUntil ?? Infinity, expiresAt);
  // A hand-written handle may not report problems, and then only the network can keep it offline.
  const kind = problem === undefined ? 'network' : problem?.kind;
  // With no problem, as between the checks of `stayConnected: false`, the next check will renew the allowance.
  const isCutOff = offlineUntil !== null && kind !== undefined && kind !== 'storage';
  const unchecked = kind === 'setup' ? 'reloadBy' : 'workingUnchecked';
  const warnings: Warning[] = [];

  if (isCutOff && offlineUntil < expiresAt) {
    // A short allowance would otherwise be about to end from its first moment.
    const from = offlineUntil - Math.min(DAY, (offlineUntil - (confirmedAt ?? 0)) / 2);
    warnings.push({
      name: 'allowance',
      sentence: kind === 'network' ? 'offlineEnding' : unchecked,
      from,
      endsAt,
    });
  }
  if (expiresAt < Infinity) {
    warnings.push({
      name: 'expiry',
      sentence: 'licenseEnding',
      from: expiresAt - EXPIRY_WARNING,
      endsAt: expiresAt,
    });
  }
  if (problem && (isCutOff || kind === 'storage')) {
    const sentence = kind === 'storage' ? kind : kind === 'network' ? 'workingOffline' : unchecked;
    warnings.push({ name: 'problem', sentence, from: 0, endsAt });
  }
  return warnings;
}
