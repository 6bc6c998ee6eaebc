import type { Dialect } from '../../protocol/dialect.js';
import { expiryOf } from '../../protocol/expiry.js';
import { formatDuration, formatExpiry } from '../output/format.js';
import type { Judgement } from './case-record.js';

export interface Reading {
  readonly value: unknown;
  /** Unix milliseconds. */
  readonly at: number;
}

// A timestamp goes by the server's clock and a remainder by ours.
const CLOCK_DIFFERENCE = 5 * 60_000;
// A license lasts 100 years at most.
const FARTHEST = 101 * 366 * 86_400_000;

/**
 * Tests the rule for `time_left` on the authorization's reading and, if they could be taken, two later ones that lie
 * at least two seconds apart. A remainder falls between those, and a timestamp stands still.
 */
export function judgeTimeLeft(dialect: Dialect, readings: readonly Reading[]): Judgement {
  if (
    readings.some(({ value }) => value != null && typeof value !== 'number' && !/^\d+$/.test(String(value)))
  ) {
    return ['fails', 'It is not a number.'];
  }
  const read = readings.map(({ value, at }) => {
    const seconds = value == null ? null : Number(value);
    const expiry = expiryOf(dialect, seconds, at);
    const isTimestamp = seconds !== 0 && expiry?.getTime() === (seconds ?? 0) * 1000;
    return { seconds, expiry, at, isTimestamp, meaning: isTimestamp ? 'a Unix time' : 'seconds remaining' };
  });
  if (read.every(({ expiry }) => !expiry)) return ['untested', 'It names no expiry. Try a key that expires.'];
  const [first, second, third] = read;
  if (!first?.expiry || read.some(({ expiry }) => !expiry)) {
    return ['fails', 'Some replies name an expiry and others none.'];
  }

  const opening = `Authorizing gave ${first.seconds}, read as ${first.meaning}: ${formatExpiry(first.expiry)}.`;
  const left = first.expiry.getTime() - first.at;
  if (left <= 0) return ['fails', `${opening} The server said OK, yet this client takes that for expired.`];
  if (left > FARTHEST)
    return ['fails', `${opening} No license lasts that long, so the unit may not be seconds.`];
  if (!second?.expiry || !third)
    return ['untested', `${opening} It could not be read again; compare with the panel.`];

  const fall = second.seconds! - third.seconds!;
  const elapsed = (third.at - second.at) / 1000;
  const later = `Asking again gave ${second.seconds} and, ${formatDuration(elapsed * 1000)} later, ${third.seconds}`;
  // The time that the replies took to travel is in `elapsed` too, so only a fall of the wrong order counts.
  const fits = second.isTimestamp ? fall === 0 : fall > 0 && fall < 10 * elapsed;
  if (!fits) return ['fails', `${opening} ${later}, which does not fit ${second.meaning}.`];
  const gap = Math.abs(second.expiry.getTime() - first.expiry.getTime());
  if (gap > CLOCK_DIFFERENCE) {
    return [
      'fails',
      `${opening} ${later}, an expiry that differs by ${formatDuration(gap)}. Is this clock right?`,
    ];
  }
  return ['holds', `${opening} ${later}: ${second.meaning}, with the same expiry.`];
}
