import { classOf } from '../base/kind-of.js';

export const RATE_LIMITER_TAG = 'BlazeauthRateLimiter';

/** Also true for one that another copy of the package made. It is apart so that checking options loads no limiter. */
export function hasRateLimiterTag(value: unknown): boolean {
  return classOf(value) === RATE_LIMITER_TAG;
}
