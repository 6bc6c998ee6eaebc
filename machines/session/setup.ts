import { and, not, or, stateIn } from 'xstate';
import { LONGEST_DELAY } from '../backoff.js';
import { faultOf } from '../fault.js';
import {
  BALANCER_VERSION_REFUSED,
  INIT_DEADLINE_MISSED,
  RESUME_TRIES,
  backoffDelay,
  isFatalClose,
  isResumeRefusal,
} from './recovery-rules.js';
import { sessionActions } from './actions.js';
import { sessionBase } from './base.js';
import type { SessionContext } from './context.js';

function hasAttemptsLeft({ attempt, policy }: SessionContext): boolean {
  return policy.attempts === null || attempt < policy.attempts;
}

export const sessionSetup = sessionBase
  .extend({
    actions: sessionActions,
    guards: {
      hasFixedEndpoint: ({ context }) => context.policy.endpoint !== null,
      hasIdentity: ({ context }) => context.identity !== null,
      hasPrincipal: ({ context }) => context.principal !== null,
      hasUser: ({ context }) => context.principal !== null || context.proof !== null,
      canResume: ({ context }) => context.resumable !== null,
      isRedial: ({ context }) => context.attempt > 0,
      hasAttemptsLeft: ({ context }) => hasAttemptsLeft(context),
      isRateLimited: ({ context }) => context.error?.code === 'rate_limited',
      isFatalClose: ({ event }) => isFatalClose(faultOf(event).closeCode),
      isInitDeadline: ({ event }) => faultOf(event).closeCode === INIT_DEADLINE_MISSED,
      isResumeRefusal: ({ context, event }) =>
        context.attempt > 0 && isResumeRefusal(faultOf(event).closeCode),
      nodeSeemsDead: ({ context, event }) =>
        context.attempt > 0 &&
        faultOf(event).code !== 'rate_limited' &&
        (context.resumeTries >= RESUME_TRIES || !hasAttemptsLeft(context)),
      mayLookUpAgain: ({ context, event }) =>
        context.attempt > 0 &&
        hasAttemptsLeft(context) &&
        faultOf(event).balancerCode !== BALANCER_VERSION_REFUSED,
      wasConnected: stateIn('#connected'),
    },
    delays: {
      // The server's own deadline for initialize.
      initDeadline: 15_000,
      // Twice that deadline, so a server that accepts and then drops us never resets the backoff.
      stableStretch: 30_000,
      backoff: ({ context }) => backoffDelay(context, 1),
      closeDeadline: ({ context }) =>
        Math.min((context.timeout ?? context.policy.closeTimeout) || Infinity, LONGEST_DELAY),
    },
  })
  .extend({
    guards: {
      /** A first connect makes one attempt; only a session that once stood is redialled. */
      mayRedial: and(['hasAttemptsLeft', or(['isRedial', 'wasConnected'])]),
      /** On a redial it is the client that initializes, so a missed deadline shows only a slow link. */
      mayStartOver: and([
        'hasAttemptsLeft',
        or(['isRedial', 'wasConnected']),
        or([not('isFatalClose'), and(['isInitDeadline', not('wasConnected')])]),
      ]),
      /** A session is worth resuming only once it is whole. */
      mayResume: and([
        'hasAttemptsLeft',
        'canResume',
        or(['isRedial', 'wasConnected']),
        not(or([stateIn('#awaitingInit'), stateIn('#restoring')])),
      ]),
    },
  });
