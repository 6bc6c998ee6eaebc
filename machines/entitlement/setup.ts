import { assertEvent, setup, type AnyActorRef } from 'xstate';
import {
  commonLevels,
  entitles,
  noEntitlement,
  noTerms,
  runOut,
  termsOf,
  type EntitlementData,
  type EntitlementStatus,
  type Grant,
  type Terms,
} from './terms.js';
import type { Sealed } from '../sealed.js';
import { unprovided } from '../unprovided.js';

/** The server's word against the user. */
export type Denial =
  /** The license time ran out, which an account may outlive. `askable`: the server said so when asked. */
  | { readonly type: 'timeRanOut'; readonly reason: string; readonly at: number; readonly askable?: boolean }
  /** `askable`: the server told of the pause when asked, so a later OK shows that it is over. */
  | { readonly type: 'paused'; readonly reason: string; readonly askable?: boolean }
  | { readonly type: 'expired'; readonly reason: string }
  /** `askable`: the server cleared an authorization, so an OK shows that it was not this one. */
  | { readonly type: 'revoked'; readonly reason: string; readonly askable?: boolean };

export type EntitlementEvent =
  | Denial
  /** An authorization succeeded. `isRepeat`: it is the same user's, in a new session. */
  | { readonly type: 'granted'; readonly grant: Grant; readonly isRepeat?: boolean }
  /** An authorization succeeded, but a pause or a revocation overtook its reply. */
  | { readonly type: 'overruled'; readonly grant: Grant; readonly denial: Denial }
  /** The server answered OK about the current license or account. */
  | { readonly type: 'confirmed'; readonly grant: Grant }
  /** The same, but it may be older than the latest news. It takes away what it does not show, and gives nothing. */
  | { readonly type: 'narrowed'; readonly grant: Grant }
  | { readonly type: 'unpaused'; readonly at: number }
  /** The link broke, or something else cast doubt on the server's last word. */
  | { readonly type: 'link.lost' }
  | { readonly type: 'doubted' }
  /** The session goes on without an authorization. */
  | { readonly type: 'lapsed' }
  /** A logout, or the end of the session. */
  | { readonly type: 'ended' }
  | { readonly type: 'alarm.ask' }
  | { readonly type: 'alarm.expiry' }
  | { readonly type: 'alarm.grace' };

export interface EntitlementInput {
  readonly runtime: Sealed | null;
  /** Hears `entitlement.changed` and `question.due`. */
  readonly owner: AnyActorRef | null;
  readonly grace: number;
}

export interface EntitlementContext extends EntitlementInput {
  readonly terms: Terms;
  readonly denial: Denial | null;
  readonly published: EntitlementData;
}

/** Sends `event` by the calendar, which unlike a timer goes on while the device sleeps. */
export interface AlarmInput {
  readonly runtime: Sealed | null;
  readonly event: 'alarm.ask' | 'alarm.expiry' | 'alarm.grace';
  /** A moment, a delay from now, or never. */
  readonly when: { readonly at: number | null } | { readonly after: number };
}

const base = setup({
  types: {
    context: {} as EntitlementContext,
    events: {} as EntitlementEvent,
    input: {} as EntitlementInput | void,
  },
  actors: { alarm: unprovided<AlarmInput>() },
});

function publish(status: EntitlementStatus): ReturnType<typeof base.enqueueActions> {
  return base.enqueueActions(({ context, enqueue }) => {
    const entitlement = describe(status, context);
    if (JSON.stringify(entitlement) === JSON.stringify(context.published)) return;
    enqueue.assign({ published: entitlement });
    if (context.owner) enqueue.sendTo(context.owner, { type: 'entitlement.changed', entitlement });
  });
}

type Scope = { readonly context: EntitlementContext; readonly event: EntitlementEvent };

/** The terms after an OK. What was known of one user says nothing about the next. */
function termsAfter({ context, event }: Scope): Terms {
  assertEvent(event, ['granted', 'overruled', 'confirmed', 'narrowed']);
  const isSameUser = event.type === 'granted' ? event.isRepeat : event.type !== 'overruled';
  return termsOf(event.grant, isSameUser ? context.terms : noTerms);
}

function isEntitling(scope: Scope): boolean {
  return 'grant' in scope.event && entitles(termsAfter(scope), scope.event.grant.at);
}

function isAskable(denial: EntitlementEvent | null): boolean {
  return denial !== null && 'askable' in denial && denial.askable === true;
}

export const entitlementSetup = base.extend({
  guards: {
    isEntitling,
    needsNoLicense: ({ context }) => !context.terms.needsLicense,
    vouchesWithoutTime: ({ context, event }) => !context.terms.needsLicense && isAskable(event),
    /** No OK has come yet, as when the pause is known only from a ticket. */
    lacksTerms: ({ context }) => context.terms === noTerms,
    hasTimeLeft: ({ context, event }) => 'at' in event && entitles(context.terms, event.at),
    isPause: ({ event }) => 'denial' in event && event.denial.type === 'paused',
    isAnswer: ({ event }) => isAskable(event),
    isPauseAskable: ({ context }) => isAskable(context.denial),
    isAskable: ({ context }) => isAskable(context.denial),
    liftsPause: (scope) => isAskable(scope.context.denial) && isEntitling(scope),
    liftsRevocation: (scope) => isAskable(scope.context.denial) && isEntitling(scope),
  },
  actions: {
    recordGrant: base.assign({ terms: termsAfter }),
    keepCommonLevels: base.assign((scope) => {
      const { terms } = scope.context;
      return { terms: { ...terms, levels: commonLevels(terms.levels, termsAfter(scope).levels) } };
    }),
    recordDenial: base.assign(({ event }) => {
      assertEvent(event, ['timeRanOut', 'paused', 'expired', 'revoked', 'overruled']);
      return { denial: event.type === 'overruled' ? event.denial : event };
    }),
    recordExpiry: base.assign({ denial: { type: 'expired', reason: 'LicenseExpired' } }),
    recordOffline: base.assign({ denial: { type: 'expired', reason: 'Offline' } }),
    recordAsked: base.assign({ terms: ({ context }) => ({ ...context.terms, askAt: null }) }),
    clearDenial: base.assign({ denial: null }),
    forget: base.assign({ terms: noTerms, denial: null }),
    /** An account that never had license time has no levels to lose with it. */
    useUpTime: base.assign(({ context: { terms }, event }) =>
      terms.needsLicense || terms.expiresAt !== null || terms.zeroSince !== null
        ? { terms: runOut(terms, 'at' in event ? event.at : (terms.validUntil ?? 0)) }
        : {},
    ),
    askServer: base.enqueueActions(({ context, enqueue }) => {
      if (context.owner) enqueue.sendTo(context.owner, { type: 'question.due' });
    }),
    publishNone: publish('none'),
    publishValid: publish('valid'),
    publishPaused: publish('paused'),
    publishExpired: publish('expired'),
    publishRevoked: publish('revoked'),
  },
});

function describe(status: EntitlementStatus, { terms, denial }: EntitlementContext): EntitlementData {
  const { levels, expiresAt } = status === 'none' || status === 'revoked' ? noEntitlement : terms;
  return { status, levels, expiresAt, ...(denial && { reason: denial.reason }) };
}
