import { assertEvent, setup, stateIn } from 'xstate';
import type { Fault } from '../fault.js';
import { blockAfter, timeBlocked } from '../licensing/block.js';
import type { LicensingReport } from '../licensing/events.js';
import { sessionMachine } from '../session/chart.js';
import { unprovided } from '../unprovided.js';
import type { Failure, LinkContext, LinkEvent, LinkMachineInput } from './context.js';
import { crowdWindow, linkDelays } from './delays.js';

const base = setup({
  types: {
    context: {} as LinkContext,
    events: {} as LinkEvent,
    input: {} as LinkMachineInput | void,
    tags: {} as 'attempting' | 'live' | 'waiting',
  },
  actors: {
    session: sessionMachine,
    watch: unprovided<LinkContext>(),
    limit: unprovided<LinkContext>(),
    connect: unprovided<LinkContext>(),
    createAccount: unprovided<LinkContext>(),
    authorize: unprovided<LinkContext>(),
    question: unprovided<LinkContext>(),
    usage: unprovided<LinkContext, { type: 'use' }>(),
    demand: unprovided<LinkContext>(),
    close: unprovided<LinkContext>(),
  },
});

type Scope = { readonly context: LinkContext; readonly event: LinkEvent };
type Reports = readonly (LicensingReport | false | null)[];
type Action = ReturnType<typeof base.enqueueActions>;

function failureOf(event: LinkEvent): Failure {
  assertEvent(event, ['failed', 'denied', 'revoked', 'overtaken', 'abandoned']);
  return event.failure;
}

function tellOwner(make: (scope: Scope) => Reports): Action {
  return base.enqueueActions(({ context, event, enqueue }) => {
    const { owner } = context;
    if (owner) for (const report of make({ context, event })) if (report) enqueue.sendTo(owner, report);
  });
}

/** Says what a failed sign-up or redemption may have done all the same. */
function withOutcome(error: Fault, { account }: LinkContext): Fault {
  const outcome =
    account === true
      ? 'The account was created, so repeating the call signs in.'
      : 'It may have taken effect all the same, and repeating the call is safe.';
  return { ...error, message: `${error.message} ${outcome}`, mayHaveRun: true };
}

function reportsOfFailure({ context, event }: Scope, mayHaveRun: boolean, isSilent: boolean): Reports {
  const { error, kind, verdict, blockedFor, isAboutUser, now } = context.failure as Failure;
  const { trial, account, block } = context;
  const news = blockedFor !== null && block && ({ type: 'link.blocked', block } as const);
  if (trial) {
    const isUnsure = account === true || (mayHaveRun && trial.hasEffect && error.status === undefined);
    const failed = { error: isUnsure ? withOutcome(error, context) : error, verdict, isUnsure, now };
    return [news, { type: 'activation.failed', ...failed, kind: isAboutUser ? null : kind }];
  }
  if (verdict)
    return [news, { type: 'server.refused', verdict, error, isListening: event.type === 'denied', now }];
  const isFault = !error.retryable && error.code !== 'shutdown';
  return [news, isFault && { type: 'fault', error }, { type: 'link.lost', error, kind, isSilent, now }];
}

export const linkSetup = base.extend({
  guards: {
    isBlocked: ({ event }) => event.type === 'check' && timeBlocked(event.block, event.now) > 0,
    isBlock: ({ event }) => failureOf(event).blockedFor !== null,
    /** In a crowd, the questions that users cause by switching tabs must fit under the limit too. */
    mayAskEarly: ({ context, event }) =>
      event.type === 'ask' && Math.max(0, event.now - context.now) >= crowdWindow(context) / 2,
    isSignUp: ({ context }) => context.trial?.kind === 'signUp',
    staysOpen: ({ context }) => context.staysOpen,
  },
  delays: linkDelays(() => 1),
  actions: {
    recordCheck: base.assign(({ event, self }) => {
      assertEvent(event, 'check');
      const { now, block, staysOpen } = event;
      const session = self.getSnapshot().children?.['session'] ?? null;
      return { now, block, staysOpen, session, firstRefusal: null };
    }),
    /** An open connection keeps the id that it was initialized with. */
    recordClientId: base.assign(({ context, event }) => {
      assertEvent(event, 'check');
      return { clientId: event.clientId ?? context.clientId };
    }),
    useOtherId: base.assign(({ event }) => {
      assertEvent(event, 'device.refused');
      return { clientId: event.otherId, firstRefusal: event.failure, failure: null };
    }),
    /** A check during a block fails without sending anything. */
    refuseCheck: base.assign(({ context: { block, now, failure } }) => {
      const retryAfter = Math.ceil(timeBlocked(block, now));
      const message = `The server's rate limit was reached. Send nothing for ${Math.ceil(retryAfter / 1000)} s.`;
      const error = { code: 'rate_limited', message, retryable: true, retryAfter };
      const redials = failure?.redials ?? null;
      return {
        failure: { error, kind: 'rateLimit' as const, verdict: null, blockedFor: null, redials, now },
      };
    }),
    recordFailure: base.assign(({ context: { attempt, block, firstRefusal }, event }) => {
      const failure = failureOf(event);
      const { blockedFor, now } = failure;
      return {
        failure: firstRefusal && !failure.verdict ? { ...firstRefusal, blockedFor, now } : failure,
        now,
        attempt: attempt + 1,
        block: blockedFor === null ? block : blockAfter(block, blockedFor, now),
      };
    }),
    recordApproval: base.assign(({ event }) => {
      assertEvent(event, ['authorized', 'confirmed']);
      const { terms, now } = event.approval;
      return { terms, now, attempt: 0, failure: null, trial: null, account: null, firstRefusal: null };
    }),
    recordAccount: base.assign({ account: ({ event }) => event.type !== 'account.refused' || event.error }),
    countAttempt: base.assign({ attempt: ({ context }) => context.attempt + 1 }),
    countDenial: base.assign({ attempt: ({ context }) => context.attempt + Number(!!context.failure) }),

    hangUp: base.sendTo('session', { type: 'shutdown' }),
    /** A session that waits for a redial is kept, since it holds the application's calls. Any other is closed. */
    hangUpUnlessRedialling: base.enqueueActions(({ context, enqueue }) => {
      if (!context.failure?.redials) enqueue.sendTo('session', { type: 'shutdown' });
    }),
    forgetRedial: base.assign({
      failure: ({ context: { failure } }) => failure && { ...failure, redials: null },
    }),
    restartUsage: base.sendTo('usage', { type: 'use' }),

    reportApproval: tellOwner(({ context: { trial, proof, staysOpen, clientId }, event }) => {
      assertEvent(event, ['authorized', 'confirmed']);
      const approval = { ...event.approval, isListening: staysOpen, clientId };
      return [
        trial && proof
          ? { type: 'activation.succeeded', ...approval, proof, link: null }
          : { type: 'server.vouched', ...approval },
      ];
    }),
    reportNarrowing: tellOwner(({ context, event }) => {
      assertEvent(event, ['confirmed', 'ranOut']);
      const terms = event.type === 'confirmed' ? event.approval.terms : { levels: [], expiresAt: event.now };
      return [!context.trial && { type: 'server.narrowed', terms }];
    }),
    reportApp: tellOwner(({ context, event }) => {
      assertEvent(event, ['initialized', 'published']);
      return [!context.trial && event.app && { type: 'server.published', app: event.app }];
    }),
    reportFailure: base.enqueueActions(({ context, event, check, enqueue }) => {
      const wasIn = (id: string): boolean => check(stateIn(id) as never);
      const mayHaveRun = wasIn('#creatingAccount') || wasIn('#authorizing');
      const reports = reportsOfFailure({ context, event }, mayHaveRun, wasIn('#questioning'));
      for (const report of reports) if (report && context.owner) enqueue.sendTo(context.owner, report);
    }),
    reportRetry: tellOwner(() => [{ type: 'retry' }]),
    reportUnused: tellOwner(() => [{ type: 'link.unused' }]),
  },
});
