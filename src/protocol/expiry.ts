import type { Dialect } from './dialect.js';

// As a remainder this is 31 years; as a timestamp it is 2001, before the service existed.
const SMALLEST_TIMESTAMP = 1e9;
const YEAR = 365 * 86_400_000;
const LAST_DATE = 8.64e15;

/** A `Date` for any number of milliseconds, however absurd. */
export function dateOf(milliseconds: number): Date {
  return new Date(Math.max(-LAST_DATE, Math.min(milliseconds, LAST_DATE)));
}

/**
 * Reads the `time_left` of an OK reply, which is seconds remaining or a Unix time with nothing to say which.
 * The rule is assumed. No time left gives exactly `now`.
 */
export function expiryOf(dialect: Dialect, timeLeft: number | null | undefined, now: number): Date | null {
  if (timeLeft == null || (timeLeft === 0 && dialect === 'envelope')) return null;
  const milliseconds = Math.max(0, timeLeft) * 1000;
  const isTimestamp = timeLeft >= SMALLEST_TIMESTAMP && milliseconds >= now - YEAR;
  return dateOf(isTimestamp ? milliseconds : now + milliseconds);
}
