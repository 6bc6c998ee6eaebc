export type EntitlementStatus = 'none' | 'valid' | 'paused' | 'expired' | 'revoked';

/** The entitlement as plain JSON. Moments are milliseconds since 1970. */
export interface EntitlementData {
  readonly status: EntitlementStatus;
  readonly levels: readonly string[];
  readonly expiresAt: number | null;
  /** The status or panel event that ended it, or `'Offline'` when the grace ran out. */
  readonly reason?: string;
}

export const noEntitlement: EntitlementData = { status: 'none', levels: [], expiresAt: null };

/** What an OK reply says about the user. */
export interface Grant {
  readonly levels: readonly string[];
  readonly expiresAt: number | null;
  /** False for an account that may go on without license time. */
  readonly needsLicense: boolean;
  /** False when the reply itself says that no license time is left. */
  readonly hasTime: boolean;
  /** When the reply arrived. */
  readonly at: number;
}

export interface Terms {
  readonly levels: readonly string[];
  readonly expiresAt: number | null;
  readonly needsLicense: boolean;
  /** When `valid` ends unless the server says more; without `needsLicense`, when only the levels do. */
  readonly validUntil: number | null;
  /** When to ask the server, ahead of `validUntil`. */
  readonly askAt: number | null;
}

export const noTerms: Terms = {
  levels: [],
  expiresAt: null,
  needsLicense: true,
  validUntil: null,
  askAt: null,
};

// Asking this long before the expiry lets a renewed license go on without a moment of `expired`.
const ASK_AHEAD = 10_000;
// Closer to the expiry than this, the answer in hand is fresh enough.
const FRESH_FOR = 60_000;
// How soon to repeat a question whose answer looked odd: four packets a minute at worst.
const ASK_AGAIN = 15_000;
// How long an OK outweighs a local clock that says "expired": time for three more answers.
const CLOCK_DIFFERENCE = 60_000;
// Remainders are whole seconds, so two readings of one expiry differ by about this much.
const ROUNDING = 2_000;

/** Turns a reply into the moments at which the entitlement chart must act. */
export function termsOf(grant: Grant, before: Terms): Terms {
  const { levels, expiresAt, needsLicense, at } = grant;
  const terms = { levels, expiresAt, needsLicense, validUntil: null, askAt: null };
  if (expiresAt === null) {
    // The envelope's 0 means "no expiry", yet is also what the last second of a license rounds to.
    return before.expiresAt === null ? terms : { ...terms, askAt: at + ASK_AGAIN };
  }
  if (before.expiresAt !== null && Math.abs(before.expiresAt - expiresAt) < ROUNDING) {
    terms.expiresAt = before.expiresAt;
  }
  if (!needsLicense && expiresAt <= at) return terms;
  if (!grant.hasTime) return { ...terms, validUntil: at };
  if (expiresAt <= at) return { ...terms, validUntil: at + CLOCK_DIFFERENCE, askAt: at + ASK_AGAIN };
  return {
    ...terms,
    validUntil: expiresAt,
    askAt: expiresAt - at > FRESH_FOR ? expiresAt - ASK_AHEAD : null,
  };
}
