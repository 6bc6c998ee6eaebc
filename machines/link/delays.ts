import { backoff, LONGEST_DELAY } from '../backoff.js';
import { SLOWDOWN_STEP, slowdownAt, timeBlocked } from '../licensing/block.js';
import { spread, spreadWithin } from '../spread.js';
import type { LinkContext } from './context.js';

// Multiplied by the slowdown, this is how long the clients of one address take to return after a block. With a
// shorter one, 60 clients would cause a second block by their return from the first.
const RETURN_WINDOW = 45_000;

type Delay = (scope: { context: LinkContext }) => number;

const slowdownOf = ({ block, now }: LinkContext): number => slowdownAt(block, now);

/** Over how long to spread what all neighbours may do at once. One block can be an accident, so it takes a second. */
export function crowdWindow(context: LinkContext): number {
  return RETURN_WINDOW * Math.max(0, slowdownOf(context) - SLOWDOWN_STEP);
}

/** The wait of a client that has no neighbours. */
function backoffOf({ policy: { retry, reconnect }, failure, attempt }: LinkContext, chance: number): number {
  const asked = spread(failure?.error.retryAfter ?? 0, chance);
  if (failure?.redials) return asked + backoff(reconnect, failure.redials, chance);
  // Only a key from configuration is retried after such a verdict, since a server has no next start.
  const isSlow = !!failure?.verdict && failure.verdict.retry !== 'soon';
  return asked + backoff(retry, isSlow ? Infinity : attempt, chance);
}

/** The most that a call of the application's waits for the next attempt, however many neighbours there are. */
export function longestWaitOfCall(context: LinkContext): number {
  return timeBlocked(context.block, context.now) || backoffOf(context, 1);
}

/** No event announces a renewal, so a user who lacks license time is asked about even with the heartbeat off. */
function heartbeatOf(context: LinkContext, chance: number): number {
  const { policy, failure, terms, attempt } = context;
  const usual = spreadWithin(policy.heartbeat ?? Infinity, 1 - chance);
  if (failure?.verdict?.reason === 'expired') return Math.min(usual, backoff(policy.retry, attempt, chance));
  const lacksTime = terms && !terms.needsLicense && terms.expiresAt === null;
  return lacksTime ? Math.min(usual, backoff(policy.retry, Infinity, chance)) : usual;
}

/** The link chart's delays. `random` gives a number from 0 to 1. */
export function linkDelays(random: () => number): Record<'backoff' | 'heartbeat' | 'block', Delay> {
  const drawn =
    (delayOf: (context: LinkContext, chance: number) => number): Delay =>
    ({ context }) =>
      Math.min(LONGEST_DELAY, Math.ceil(delayOf(context, random())));
  return {
    backoff: drawn((context, chance) => backoffOf(context, chance) + crowdWindow(context) * chance),
    heartbeat: drawn((context, chance) => heartbeatOf(context, chance) * slowdownOf(context)),
    block: drawn(
      (context, chance) =>
        timeBlocked(context.block, context.now) + RETURN_WINDOW * slowdownOf(context) * chance,
    ),
  };
}
