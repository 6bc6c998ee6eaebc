import { BlazeauthError } from '../base/blazeauth-error.js';

export function rateLimitError(
  retryAfter: number | undefined,
  details: { closeCode?: number; closeReason?: string } = {},
): BlazeauthError {
  const wait = retryAfter === undefined ? 'a minute' : `${Math.ceil(retryAfter / 1000)} s`;
  const message = `The server's rate limit was reached. Send nothing for ${wait}.`;
  return new BlazeauthError('rate_limited', message, { ...details, retryable: true, retryAfter });
}

/** Reads a `Retry-After` header, which holds seconds or a date, as milliseconds from now. */
export function retryAfterOf(header: string | undefined, now: number): number | undefined {
  if (header === undefined) return undefined;
  const wait = /^\s*\d+(\.\d+)?\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isFinite(wait) ? Math.max(0, wait) : undefined;
}
