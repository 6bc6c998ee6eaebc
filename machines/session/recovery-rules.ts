import { backoff, LONGEST_DELAY } from '../backoff.js';
import type { Fault } from '../fault.js';
import { spread } from '../spread.js';
import type { Policy, SessionContext } from './context.js';

/** Closes that the server would only repeat. Every other close is for its own reasons, and worth a redial. */
const FATAL_CLOSE_CODES: ReadonlySet<number> = new Set([
  1002, 1003, 1007, 4100, 4101, 4102, 4200, 4202, 4203, 4204, 4205,
]);

export function isFatalClose(code: number | undefined): boolean {
  return code !== undefined && (FATAL_CLOSE_CODES.has(code) || (code >= 4300 && code <= 4399));
}

export function isResumeRefusal(code: number | undefined): boolean {
  return code === 4400 || code === 4401;
}

export const INIT_DEADLINE_MISSED = 4202;

/** No node speaks our version of the API, which waiting does not cure. */
export const BALANCER_VERSION_REFUSED = 102;

/** One failed dial is a blip and two may be; after three the node is taken for dead. */
export const RESUME_TRIES = 3;

/** How long to send nothing after this error. Only a rate limit asks for more than 0. */
export function silenceAfter(error: Fault | null | undefined, policy: Policy): number {
  return error?.code === 'rate_limited' ? (error.retryAfter ?? policy.rateWindow) : 0;
}

/**
 * The wait before a redial. A wait that the server asked for comes first, and is spread too, since it ends at the same
 * moment for everyone behind one address.
 */
export function backoffDelay({ policy, attempt, error }: SessionContext, chance: number): number {
  const asked = error?.retryAfter ?? silenceAfter(error, policy);
  return Math.min(LONGEST_DELAY, spread(asked, chance) + backoff(policy, attempt, chance));
}
