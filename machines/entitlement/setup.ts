import { assertEvent, setup, type AnyActorRef } from 'xstate';
import {
  noEntitlement,
  noTerms,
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
  /** The license time ran out, which an account may outlive. */
  | { readonly type: 'timeRanOut'; readonly reason: string; readonly at: number }
  /** `askable`: the server told of the pause when asked, so a later OK shows that it is over. */
  | { readonly type: 'paused'; readonly reason: string; readonly askable?: boolean }
  | { readonly type: 'expired'; readonly reason: string }
  | { readonly type: 'revoked'; readonly reason: string };

export type EntitlementEvent =
  | Denial
  /** An authorization succeeded. */
  | { readonly type: 'granted'; readonly grant: Grant }
  /** The server answered OK about the current license or account. */
  | { readonly type: 'confirmed'; readonly grant: Grant }
  | { readonly type: 'unpaused'; readonly at: number }
  | { readonly type: 'link.lost' }
  /** The session goes on without an authorization. */
  | { readonly type: 'lapsed' }
  /** A logout, or the end of the session. */
  | { readonly type: 'ended' }
  | { readonly type: 'alarm.ask' }
  | { readonly type: 'alarm.expiry' }
  | { readonly type: 'alarm.grace' };

export interface EntitlementInput {
  readonly runtime: Sealed | null;
  /** Hears `entitlement.changed` and `entitlement.doubted`. */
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

function isPauseAskable({ denial }: EntitlementContext): boolean {
  return denial?.type === 'paused' && denial.askable === true;
}

export const entitlementSetup = base.extend({
  guards: {
    isEntitling: ({ event }) => 'grant' in event && (event.grant.hasTime || !event.grant.needsLicense),
    needsNoLicense: ({ context }) => !context.terms.needsLicense,
    hasTimeLeft: ({ context: { terms }, event }) =>
      'at' in event && (!terms.needsLicense || terms.validUntil === null || terms.validUntil > event.at),
    isPauseAskable: ({ context }) => isPauseAskable(context),
    liftsPause: ({ context, event }) => isPauseAskable(context) && 'grant' in event && event.grant.hasTime,
  },
  actions: {
    recordGrant: base.assign(({ context, event }) => {
      assertEvent(event, ['granted', 'confirmed']);
      return { terms: termsOf(event.grant, context.terms) };
    }),
    recordDenial: base.assign(({ event }) => {
      assertEvent(event, ['timeRanOut', 'paused', 'expired', 'revoked']);
      return { denial: event };
    }),
    recordExpiry: base.assign({ denial: { type: 'expired', reason: 'LicenseExpired' } }),
    recordOffline: base.assign({ denial: { type: 'expired', reason: 'Offline' } }),
    clearDenial: base.assign({ denial: null }),
    forget: base.assign({ terms: noTerms, denial: null }),
    useUpTime: base.assign(({ context: { terms }, event }) => {
      assertEvent(event, 'timeRanOut');
      return terms.needsLicense ? { terms: { ...terms, validUntil: event.at } } : {};
    }),
    /** The account goes on, but levels that came with license time end with it. */
    dropLicensedLevels: base.assign(({ context: { terms } }) =>
      terms.expiresAt === null ? {} : { terms: { ...noTerms, needsLicense: false } },
    ),
    askServer: base.enqueueActions(({ context, enqueue }) => {
      if (context.owner) enqueue.sendTo(context.owner, { type: 'entitlement.doubted' });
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
