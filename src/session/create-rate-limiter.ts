import type { Clock } from '../calls/clock.js';
import { limiterFor, type RateLimit, type RateLimiter } from '../calls/rate-limiter.js';
import { checked } from '../base/checked.js';
import { knownOptions } from '../base/known-options.js';
import { clockSchema, rateLimitEntries } from './option-schemas.js';
import type { Optional } from './options.js';

/**
 * One budget for several sessions, since the service also counts by IP address.
 *
 * ```ts
 * const rateLimit = createRateLimiter();
 * const sessions = [createSession({ rateLimit }), createSession({ rateLimit })];
 * ```
 */
export function createRateLimiter(options: Optional<RateLimit & { clock: Clock }> = {}): RateLimiter {
  const { clock, ...limit } = checked(
    knownOptions({ ...rateLimitEntries, clock: clockSchema }),
    options,
    'options',
  );
  return limiterFor(limit, clock);
}
