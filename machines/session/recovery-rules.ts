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

/** Timers overflow beyond this, and XState does not clamp its delays. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** How long to send nothing after this error. Only a rate limit asks for more than 0. */
export function silenceAfter(error: Fault | null | undefined, policy: Policy): number {
  return error?.code === 'rate_limited' ? (error.retryAfter ?? policy.rateWindow) : 0;
}

/**
 * The wait before a redial. `chance`, from 0 to 1, picks within the upper half of a ceiling that doubles,
 * so sessions spread out and yet no wait below the cap is shorter than the one before it. A wait that the server
 * asked for comes first, and is spread too, since it ends at the same moment for everyone behind one address.
 */
export function backoffDelay({ policy, attempt, error }: SessionContext, chance: number): number {
  const ceiling = Math.min(policy.maxDelay, Math.max(1, policy.minDelay) * 2 ** Math.min(attempt, 40));
  const asked = error?.retryAfter ?? silenceAfter(error, policy);
  return Math.min(LONGEST_DELAY, Math.ceil(spread(asked, chance) + (ceiling * (1 + chance)) / 2));
}
