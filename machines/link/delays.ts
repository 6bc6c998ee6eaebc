import { backoff, LONGEST_DELAY } from '../backoff.js';
import { slowdownAt, timeBlocked } from '../licensing/block.js';
import { spreadWithin } from '../spread.js';
import type { LinkContext } from './context.js';

// Multiplied by the slowdown, this is how long the clients of one address take to return after a block.
const RETURN_WINDOW = 30_000;

type Delay = (scope: { context: LinkContext }) => number;

function backoffOf({ policy: { retry, reconnect }, failure, attempt }: LinkContext, chance: number): number {
  if (failure?.redials) return backoff(reconnect, failure.redials, chance);
  // Only a key from configuration is retried after such a verdict, since a server has no next start.
  const isSlow = !!failure?.verdict && failure.verdict.retry !== 'soon';
  return backoff(retry, isSlow ? Infinity : attempt, chance);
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
  const slowed =
    (delayOf: (context: LinkContext, chance: number) => number): Delay =>
    ({ context }) =>
      Math.min(LONGEST_DELAY, Math.ceil(delayOf(context, random()) * slowdownAt(context.block, context.now)));
  const spread = slowed((_, chance) => RETURN_WINDOW * chance);
  return {
    backoff: (scope) => (scope.context.failure?.error.retryAfter ?? 0) + slowed(backoffOf)(scope),
    heartbeat: slowed(heartbeatOf),
    block: (scope) => timeBlocked(scope.context.block, scope.context.now) + spread(scope),
  };
}
