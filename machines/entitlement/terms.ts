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
  /** How long after the request. The server spoke at some moment in between. */
  readonly delay?: number;
  /** How the reply gave the time. The envelope's `zero` means "no expiry", but a last second rounds to it too. */
  readonly form?: 'remainder' | 'timestamp' | 'zero' | undefined;
}

export interface Terms {
  readonly levels: readonly string[];
  readonly expiresAt: number | null;
  readonly needsLicense: boolean;
  /** When `valid` ends unless the server says more; without `needsLicense`, when only the levels do. */
  readonly validUntil: number | null;
  /** When to ask the server, ahead of `validUntil`. */
  readonly askAt: number | null;
  /** Whether license time has ended, and no answer has clearly shown more since. */
  readonly hasRunOut: boolean;
  /** Since when every answer has been the envelope's zero. */
  readonly zeroSince: number | null;
}

export const noTerms: Terms = {
  levels: [],
  expiresAt: null,
  needsLicense: true,
  validUntil: null,
  askAt: null,
  hasRunOut: false,
  zeroSince: null,
};

/** Covers a change of network or a server restart; pulling the cable buys a revoked user no more. */
export const DEFAULT_GRACE = 120_000;

// Asking this long before the expiry lets a renewed license go on without a moment of `expired`.
const ASK_AHEAD = 10_000;
// Closer to the expiry than this, the answer in hand is fresh enough.
const FRESH_FOR = 60_000;
// How soon to repeat a question whose answer looked odd: four packets a minute at worst.
const ASK_AGAIN = 15_000;
// How long an OK outweighs a local clock that says "expired": time for three more answers.
const CLOCK_DIFFERENCE = 60_000;
// Remainders are whole seconds, so two readings of one expiry differ by about this much.
export const ROUNDING = 2_000;

// A zero that outlasts this is no last second.
const LAST_SECOND = 1_000;
// When to ask again after a zero: the last second is over by then.
export const AFTER_A_ZERO = 1_500;

/** The terms once the license time has ended. An account that needs none goes on, without the levels. */
export function runOut(terms: Terms, at: number): Terms {
  return terms.needsLicense
    ? {
        ...terms,
        validUntil: Math.min(at, terms.validUntil ?? at),
        askAt: null,
        hasRunOut: true,
        zeroSince: null,
      }
    : { ...noTerms, needsLicense: false, hasRunOut: true };
}

/** Whether the envelope's zero, asked for and received at these moments, may be the last second before a known expiry. */
export function mayBeLastSecond(expiresAt: number | null, askedAt: number, at: number): boolean {
  return expiresAt !== null && expiresAt > askedAt - ROUNDING && expiresAt < at + ROUNDING;
}

/** The levels that are left after an answer that can only remove some. */
export function commonLevels(known: readonly string[], shown: readonly string[]): string[] {
  return known.filter((level) => shown.includes(level));
}

/** Whether the user may go on at this moment. */
export function entitles({ needsLicense, hasRunOut, validUntil }: Terms, at: number): boolean {
  return !needsLicense || (!hasRunOut && (validUntil ?? Infinity) > at);
}

/** Turns a reply into the moments at which the entitlement chart must act. */
export function termsOf(grant: Grant, known: Terms): Terms {
  const { levels, expiresAt, needsLicense, hasTime, at, delay = 0, form } = grant;
  const askedAt = at - delay;
  const before = (known.validUntil ?? Infinity) <= at ? runOut(known, at) : known;
  const endless = { ...noTerms, levels, needsLicense };
  if (expiresAt === null) {
    if (needsLicense && !hasTime) return runOut(endless, at);
    if (form !== 'zero') return endless;
    const zeroSince = Math.min(known.zeroSince ?? at, at);
    if (askedAt - zeroSince >= LAST_SECOND) return { ...endless, zeroSince };
    // Until a second zero settles it, an expiry that was known still stands.
    const meanwhile = before.hasRunOut || before.expiresAt !== null ? before : endless;
    return { ...meanwhile, zeroSince, askAt: at + AFTER_A_ZERO };
  }
  const isSame = before.expiresAt !== null && Math.abs(before.expiresAt - expiresAt) < ROUNDING + delay;
  const terms = { ...endless, expiresAt: isSame ? before.expiresAt : expiresAt };
  const until = form === 'remainder' ? expiresAt - delay : expiresAt;
  const isClockDifference = form !== 'remainder' && askedAt - expiresAt > (before.hasRunOut ? ROUNDING : 0);
  if (isClockDifference && hasTime)
    return { ...terms, validUntil: at + CLOCK_DIFFERENCE, askAt: at + ASK_AGAIN };
  if (!hasTime || until - at <= (before.hasRunOut ? ROUNDING : 0)) {
    // Only a remainder of 0 is sure. Any other answer may be rounded or late, and the next one will be clear.
    return { ...runOut(terms, at), askAt: hasTime || form === 'timestamp' ? at + 1.5 * ROUNDING : null };
  }
  return { ...terms, validUntil: until, askAt: until - at > FRESH_FOR ? until - ASK_AHEAD : null };
}
