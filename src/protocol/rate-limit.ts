import { BlazeauthError } from '../base/blazeauth-error.js';

export { MAX_RETRY_AFTER } from '../base/retry-after.js';

export function rateLimitError(
  retryAfter: number | undefined,
  details: { closeCode?: number; closeReason?: string } = {},
): BlazeauthError {
  const wait = retryAfter === undefined ? 'a minute' : `${Math.ceil(retryAfter / 1000)} s`;
  const message = `The server's rate limit was reached. Send nothing for ${wait}.`;
  return new BlazeauthError('rate_limited', message, { ...details, retryable: true, retryAfter });
}
