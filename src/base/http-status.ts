import { cappedWait } from './retry-after.js';

/**
 * Whether a request that got this status, and not what it asked for, may work later. Below 400 it is a captive
 * portal or a maintenance page that answered. 501 and 505 refuse the request itself.
 */
export function isRetryableStatus(status: number): boolean {
  return (
    status < 400 ||
    [408, 421, 425, 429].includes(status) ||
    (status >= 500 && status !== 501 && status !== 505)
  );
}

/** Whether waiting is all the remedy there is. 511 is a captive portal that says so. */
export function isOutage(status: number): boolean {
  return status >= 400 && status !== 511 && isRetryableStatus(status);
}

/** Who is to blame for an HTTP answer in place of the one asked for: the service, a captive portal, or the address. */
export function kindOfStatus(status: number, retryable: boolean): 'service' | 'network' | 'setup' {
  if (isOutage(status)) return 'service';
  return retryable ? 'network' : 'setup';
}

/** The longest wait that is believed when only this computer's clock says how far off a date is. */
const LONGEST_GUESS = 300_000;

/** Reads an answer's `Retry-After`, which holds seconds or a date, as milliseconds from now. */
export function retryAfterOf(
  header: string | undefined,
  now: number,
  answerDate?: string,
  cap?: number,
): number | undefined {
  const date = timeOf(header);
  // The two clocks may differ by any amount, so the server's date is measured against the server's own.
  const untilDate = date - timeOf(answerDate);
  const wait = /^\s*\d+(\.\d+)?\s*$/.test(header ?? '')
    ? Number(header) * 1000
    : Number.isNaN(untilDate)
      ? Math.min(date - now, LONGEST_GUESS)
      : untilDate;
  return cappedWait(Math.max(0, wait), cap);
}

/** All three forms of an HTTP date start with the day's name and are in GMT, though one does not say so. */
function timeOf(date = ''): number {
  return /^\s*[a-z]{3}.*\d:\d/i.test(date) ? Date.parse(date.replace(/\d\d:\d\d \d{4}\s*$/, '$& GMT')) : NaN;
}
