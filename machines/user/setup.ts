import { assertEvent, setup } from 'xstate';
import type { Denial } from '../entitlement/setup.js';

export type ChangeKind = 'initialize' | 'authorize' | 'logout';

/**
 * The server is assumed to run packets in the order in which they left, though it may answer in any. So each
 * packet has a number, `packet`, and whatever comes unasked says in `sent` how many had left by then.
 * `position` is a call's place in the order in which the application made its calls.
 */
export type UserEvent =
  | { readonly type: 'logout.requested'; readonly position: number }
  | { readonly type: 'change.sent'; readonly kind: ChangeKind; readonly packet: number }
  | { readonly type: 'change.accepted'; readonly packet: number; readonly position: number }
  | { readonly type: 'change.refused'; readonly packet: number }
  /** The reply leaves open whom the server holds: it is unreadable, or says that somebody is authorized already. */
  | { readonly type: 'change.unclear'; readonly packet: number }
  /** Its caller gave up, though the server may run it all the same. */
  | { readonly type: 'change.abandoned'; readonly packet: number }
  /** A reply about the current license or account. */
  | { readonly type: 'answer.ok' | 'answer.denied'; readonly packet: number }
  | { readonly type: 'news.denial'; readonly denial: Denial; readonly sent: number }
  | { readonly type: 'news.unpause' | 'news.unclear' | 'link.lost'; readonly sent: number }
  /** Another process began this session, and its ticket may be out of date. */
  | { readonly type: 'session.inherited' }
  | { readonly type: 'session.replaced' }
  | { readonly type: 'question.wanted' | 'question.answered' | 'question.failed' };

/** What the chart has decided, for `src` to carry out. */
export type UserDecision =
  /** Pass what the server said on to the session chart. */
  | { readonly type: 'believe' }
  /** Pass the authorization on, with whatever overtook its reply. */
  | { readonly type: 'authorize'; readonly denial: Denial | null; readonly isInDoubt: boolean }
  /** The server holds a user whom the application has since logged out. */
  | { readonly type: 'withhold' }
  /** The OK may be older than the latest news. Pass it on as such, and ask again. */
  | { readonly type: 'askAgain' }
  /** Nobody will learn what a change did, so the session must not be resumed. */
  | { readonly type: 'distrustSession' }
  | { readonly type: 'ask' }
  | { readonly type: 'askLater' };

export interface UserContext {
  /** The latest change that left. A reply to an earlier one says nothing about the present. */
  readonly change: { readonly kind: ChangeKind; readonly packet: number } | null;
  /** The position of the latest call of `logout`. */
  readonly logoutPosition: number;
  /** The latest packet whose reply about the user was believed. */
  readonly believed: number;
  /** Packets up to this one left before the latest news, so their OK may be out of date. */
  readonly outdatedUpTo: number;
  /** The gravest denial that has come since the latest change left. */
  readonly denial: Denial | null;
}

const base = setup({
  types: {
    context: {} as UserContext,
    events: {} as UserEvent,
    emitted: {} as UserDecision,
  },
});

type Scope = { readonly context: UserContext; readonly event: UserEvent };

const packetOf = (event: UserEvent): number => ('packet' in event ? event.packet : 0);

function isLatest({ context: { change }, event }: Scope, kind = change?.kind): boolean {
  return change?.packet === packetOf(event) && change.kind === kind;
}

/** A denial that no question could reveal again must not give way to one that would be. */
function gravityOf(denial: Denial | null): number {
  if (denial?.type === 'revoked') return denial.askable ? 2 : 3;
  return denial?.type === 'paused' ? 1 : 0;
}

function denialAfter({ context: { denial }, event }: Scope): Denial | null {
  if (event.type === 'news.unpause' && denial?.type === 'paused') return null;
  return event.type === 'news.denial' && gravityOf(event.denial) >= gravityOf(denial) ? event.denial : denial;
}

export const userSetup = base.extend({
  guards: {
    isLatestChange: (scope) => isLatest(scope),
    isAuthorization: (scope) => isLatest(scope, 'authorize'),
    isLogout: (scope) => isLatest(scope, 'logout'),
    isWantedAuthorization: (scope) =>
      isLatest(scope, 'authorize') &&
      'position' in scope.event &&
      scope.event.position > scope.context.logoutPosition,
    isSuperseded: ({ context, event }) => packetOf(event) < context.believed,
    isOutdated: ({ context, event }) => packetOf(event) <= context.outdatedUpTo,
  },
  actions: {
    recordLogout: base.assign(({ event }) => {
      assertEvent(event, 'logout.requested');
      return { logoutPosition: event.position };
    }),
    recordChange: base.assign(({ event }) => {
      assertEvent(event, 'change.sent');
      return { change: { kind: event.kind, packet: event.packet }, denial: null };
    }),
    recordNews: base.assign((scope) => ({
      outdatedUpTo: 'sent' in scope.event ? scope.event.sent : 0,
      denial: denialAfter(scope),
    })),
    recordReply: base.assign({ believed: ({ event }) => packetOf(event) }),
    believe: base.emit({ type: 'believe' }),
    authorize: base.emit(({ context: { denial, outdatedUpTo }, event }) => ({
      type: 'authorize' as const,
      denial,
      isInDoubt: packetOf(event) <= outdatedUpTo,
    })),
    withhold: base.emit({ type: 'withhold' }),
    askAgain: base.emit({ type: 'askAgain' }),
    distrustSession: base.emit({ type: 'distrustSession' }),
    ask: base.emit({ type: 'ask' }),
    askLater: base.emit({ type: 'askLater' }),
  },
});
