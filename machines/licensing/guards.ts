import { isEqual } from '../is-equal.js';
import { as } from './base.js';
import { hasConfiguredKey, leaderOf, type KnownContext, type LicensingContext } from './context.js';
import type { LicensingEvent } from './events.js';
import {
  hasExpired,
  hasSlept,
  isUnbroken,
  latestTime,
  lockReasonOf,
  recheckTime,
  sharedConfirmationEnd,
  type LicenseRecord,
  type Verdict,
} from './standing.js';
import { isMarkOf, isSameUser } from './user.js';

type Guard = (scope: { context: LicensingContext; event: LicensingEvent }) => boolean;

/** A guard in a state that has a record. */
function when(test: (context: KnownContext, event: LicensingEvent) => boolean): Guard {
  return ({ context, event }) => test(context as KnownContext, event);
}

/** A guard on another instance's record of the present user. */
function whenStored(test: (stored: LicenseRecord, context: KnownContext) => boolean): Guard {
  return when((context, event) => {
    const { record } = as(event, 'record.loaded');
    return !!record && isSameUser(context.record.proof, record.proof) && test(record, context);
  });
}

/** Whether a verdict stops the automatic retries. A server has no next start, so a configured key does not wait for one. */
function halts(context: LicensingContext, verdict: Verdict | null | undefined): boolean {
  if (verdict?.retry !== 'nextStart') return verdict?.retry === 'never';
  return !hasConfiguredKey(context) || verdict.reason === 'otherDevice';
}

/** Whether another tab's connection will do. It says nothing about being let in, which the record decides. */
function canFollow(context: LicensingContext): boolean {
  const { record, sessionUse, storeError } = context;
  const leader = leaderOf(context);
  if (!leader || !record || record.isUnconfirmed || sessionUse || storeError) return false;
  if (record.verdict) return record.verdict.retry === 'soon';
  const known = context as KnownContext;
  // In an outage, one tab's attempts are enough.
  if (leader.problem && !leader.isOnline) return true;
  return !lockReasonOf(known) && latestTime(known) < sharedConfirmationEnd(known);
}

const shouldFollowInstead = (context: LicensingContext): boolean =>
  context.pendingCheck?.isDemanded === false && canFollow(context);

const isActivationPending = ({ activation }: LicensingContext): boolean =>
  !!activation?.prepared && !activation.link;

export const licensingGuards = {
  hasRecord: when((_, event) => as(event, 'record.loaded').record !== null),
  needsConfiguredKey: when(
    ({ configured }, event) =>
      !!configured && !(event.type === 'record.loaded' && isSameUser(configured.proof, event.record?.proof)),
  ),
  /** With the `license` option, what other users do to the store grants nothing and takes nothing. */
  isAboutOthers: when((context, event) => {
    const { record, isSignOut, isEmpty } = as(event, 'record.loaded');
    const { configured, lastUser } = context;
    if (!configured || isSameUser(configured.proof, record?.proof)) return false;
    if (!hasConfiguredKey(context)) return !!record && !context.record;
    const isAboutUs = isEmpty || (isSignOut && isMarkOf(lastUser, configured.proof));
    return !!context.record.isUnconfirmed || !isAboutUs;
  }),
  isSameUser: whenStored((stored, { record }) => isEqual(stored.proof, record.proof)),
  bringsVerdict: whenStored(({ verdict }, { record }) => !!verdict && !isEqual(verdict, record.verdict)),
  bringsHaltingVerdict: whenStored(
    ({ verdict }, context) => halts(context, verdict) && !isEqual(verdict, context.record.verdict),
  ),
  bringsApproval: whenStored(
    ({ verdict, decidedAt, proof }, { record }) =>
      !verdict && isEqual(proof, record.proof) && (!!record.verdict || decidedAt !== record.decidedAt),
  ),
  /** The verdict that stands was given again after our attempt left, so our answer may be the older one. */
  repeatsVerdict: when(({ record: ours, pendingCheck }, event) => {
    const { record, isNewVerdict } = as(event, 'record.loaded');
    return (
      !!isNewVerdict && !pendingCheck && isEqual([record?.proof, record?.verdict], [ours.proof, ours.verdict])
    );
  }),

  isAllowed: when((context) => !lockReasonOf(context)),
  isBarred: when((context) => !!lockReasonOf(context)),
  isRecent: when(
    (context) =>
      !lockReasonOf(context) &&
      !hasExpired(context) &&
      latestTime(context) <
        (context.policy.stayConnected === false
          ? recheckTime(context)
          : context.record.confirmedAt + context.policy.recheckAfter),
  ),
  isRecheckDue: when((context, event) => {
    const { now, passed } = as(event, 'tick');
    return Math.max(now, context.now + passed) >= recheckTime(context);
  }),
  isUnbroken: when((context, event) => isUnbroken(context, as(event, 'tick').now)),
  hasSlept: when((context, event) => hasSlept(context, as(event, 'tick').now)),
  isFinal: when(({ record }) => record.verdict?.retry === 'never'),
  isHalting: when((context, event) => halts(context, as(event, 'server.refused').verdict)),
  /** The open connection will hear of an unpause, and its heartbeat will find a renewal. */
  awaitsNews: when(({ policy }, event) => {
    const { isListening, verdict } = as(event, 'server.refused');
    return isListening && policy.stayConnected !== false && verdict.retry === 'soon';
  }),
  hasHungUp: when((_, event) => as(event, 'server.vouched', 'activation.succeeded').isListening === false),
  mayHangUp: when(
    (context) => context.policy.stayConnected === false && !context.sessionUse && !lockReasonOf(context),
  ),
  /** The clients of a blocked address return one by one, but a user who is locked out may go first. */
  mayCutWaitShort: when((context) => context.problem?.kind !== 'rateLimit' || !!lockReasonOf(context)),
  isSessionWanted: when(({ sessionUse }) => !!sessionUse),

  canFollow: when(canFollow),
  cannotFollow: when((context) => !canFollow(context)),
  canFollowOpenConnection: when((context) => canFollow(context) && !!leaderOf(context)?.isOnline),
  shouldFollowInstead: when(shouldFollowInstead),
  isLeaderOnline: when((context) => !!leaderOf(context)?.isOnline),
  isLeaderOffline: when((context) => !leaderOf(context)?.isOnline),

  needsEngine: when((context) => !!context.pendingCheck || isActivationPending(context)),
  /** Another instance may have stored that the key must not be presented. A store that fails is not waited for. */
  isCheckReady: when((context) => {
    const { pendingCheck, store, storeError } = context;
    if (!pendingCheck || shouldFollowInstead(context)) return false;
    return !store || store.settled >= pendingCheck.serial || !!storeError;
  }),
  isForThisActivation: when(({ ref }, event) => (as(event, 'activate.cancel').ref ?? ref) === ref),
  isActivationPending: when(isActivationPending),
  /** The account that the key was for is no longer signed in. */
  hasLostAccount: when(
    ({ activation, record }) =>
      !!activation?.prepared && !isSameUser(activation.prepared.proof, record?.proof),
  ),
};
