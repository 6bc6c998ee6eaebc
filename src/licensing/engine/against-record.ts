// Compares what a session shows with the remembered record.
import { ROUNDING } from '../../../machines/entitlement/terms.js';
import type { Approval } from '../../../machines/licensing/events.js';
import type { LicenseRecord, LicenseTerms } from '../../../machines/licensing/standing.js';

export function isProofOf(record: LicenseRecord | null, proof: unknown): record is LicenseRecord {
  return JSON.stringify(record?.proof.reveal()) === JSON.stringify(proof);
}

/** What is left of `known` after an answer that may only take away, or undefined if it takes nothing. */
export function narrowedTerms(
  known: LicenseTerms,
  shown: LicenseTerms,
): Pick<LicenseTerms, 'levels' | 'expiresAt'> | undefined {
  const levels = known.levels.filter((level) => shown.levels.includes(level));
  if ((shown.expiresAt ?? Infinity) < (known.expiresAt ?? Infinity))
    return { levels, expiresAt: shown.expiresAt };
  return levels.length < known.levels.length ? { levels, expiresAt: known.expiresAt } : undefined;
}

/** The envelope says "no expiry" in a last second too. The session asks again, but the process may end first. */
export function keepLastSecond({ expiresAt }: LicenseTerms, { terms, askedAt, now }: Approval): LicenseTerms {
  const isEnding = expiresAt !== null && expiresAt > askedAt - ROUNDING && expiresAt < now + ROUNDING;
  return isEnding && terms.expiresAt === null ? { ...terms, expiresAt } : terms;
}
