// The actions that change the record, and keep the store in step with it.
import { AFTER_A_ZERO, commonLevels, mayBeLastSecond } from '../entitlement/terms.js';
import { isEqual } from '../is-equal.js';
import { as, licensingBase as base, notify, tellStore, update, type Action } from './base.js';
import { hasConfiguredKey, leaderOf, type KnownContext, type LicensingContext } from './context.js';
import type { Approval } from './events.js';
import {
  chanceAtStart,
  copiesOwnerOf,
  expiryOnClock,
  isUnbroken,
  tickInterval,
  withOwnTimes,
  type LicenseRecord,
  type Verdict,
} from './standing.js';
import { isSameUser, markOf, userIdOf } from './user.js';

const NO_FAILURES = { attempt: 0, error: null, problem: null };

/** A tab that follows another has the grace from that tab's last confirmation. */
function sharedGrace(context: LicensingContext): number {
  const { record, policy, graceUntil } = context;
  return record && leaderOf(context) ? Math.max(graceUntil, record.confirmedAt + policy.grace) : graceUntil;
}

function withNewRecord(
  context: LicensingContext,
  record: LicenseRecord | null,
  now: number,
): Partial<LicensingContext> {
  const graceUntil = sharedGrace({ ...context, record, graceUntil: 0 });
  return { ...NO_FAILURES, record, now, clockTime: now, graceUntil, askAgainAt: undefined };
}

/** The record after an OK. `known` is what was known of this same user. */
function approved(
  user: Pick<LicenseRecord, 'proof' | 'userId' | 'signIn' | 'clientId'>,
  known: LicenseRecord | null,
  { terms, askedAt, now, isZero, app, chance = 1, clientId = user.clientId }: Approval,
): Partial<LicensingContext> & Pick<KnownContext, 'record'> {
  const { proof, userId, signIn } = user;
  const knownExpiry = known && expiryOnClock(known, now);
  const isLastSecond = isZero && mayBeLastSecond(knownExpiry, askedAt, now);
  const record: LicenseRecord = {
    ...terms,
    expiresAt: isLastSecond ? knownExpiry : terms.expiresAt,
    proof,
    confirmedAt: now,
    seenAt: now,
    decidedAt: askedAt,
    verdict: null,
    userId,
    signIn,
    clientId,
    app: app ?? known?.app ?? null,
  };
  // An open connection asks again by itself. With `stayConnected: false` there is none.
  const isFirstZero = isZero && !isLastSecond && (!known || known.isUnconfirmed || knownExpiry !== null);
  const askAgainAt = isFirstZero ? now + AFTER_A_ZERO : undefined;
  return { ...NO_FAILURES, record, now, clockTime: now, graceUntil: 0, chance, askAgainAt };
}

/** A key that the server has not accepted here is not stored. A verdict on it must still reach its stored approval. */
function save(flags: { isUsersWish?: boolean; isVerdict?: boolean } = {}): Action {
  return base.enqueueActions((scope) => {
    const { record } = scope.context;
    if (!record?.isUnconfirmed || flags.isVerdict)
      tellStore(scope, { type: 'save', record, isUsersWish: false, ...flags });
  });
}

/** The key from configuration, unconfirmed. Its own record may hold a verdict, behind a cipher that fails. */
function configuredRecord(
  { configured, lastUser }: LicensingContext,
  stored: Verdict | null | undefined,
): LicenseRecord | null {
  if (!configured) return null;
  const userId = userIdOf(configured.proof, lastUser, configured.userId ?? '');
  return { ...configured, userId, verdict: (userId === lastUser?.id && stored) || null };
}

export const recordActions = {
  takeRecord: base.assign(({ context, event }) => {
    const { record, now, clientId } = as(event, 'record.loaded');
    return { ...withNewRecord(context, record, now), clientId: clientId ?? context.clientId };
  }),
  takeConfiguredKey: base.assign(({ context, event }) => {
    const report = as(event, 'record.loaded', 'store.settled');
    return withNewRecord(
      context,
      configuredRecord(context, 'verdict' in report ? report.verdict : null),
      report.now,
    );
  }),
  followRecord: update((context, event) => {
    const { record: stored, now } = as(event, 'record.loaded');
    const record = withOwnTimes(stored as LicenseRecord, context.record, now);
    return { record, clockTime: now, graceUntil: sharedGrace({ ...context, record }) };
  }),
  followLeader: base.enqueueActions(({ context, event, enqueue }) => {
    const { leader } = as(event, 'leader.changed');
    if (!isEqual(leader, context.leader))
      enqueue.assign({ leader, graceUntil: sharedGrace({ ...context, leader }) });
  }),
  forget: base.assign({ ...NO_FAILURES, record: null, graceUntil: 0, keyToAdd: null }),

  /** The first OK for a key from configuration is its activation. */
  recordAndSaveApproval: base.enqueueActions((scope) => {
    const { record: known } = scope.context as KnownContext;
    const next = approved(known, known, as(scope.event, 'server.vouched'));
    const isUsersWish = !!known.isUnconfirmed && hasConfiguredKey(scope.context);
    scope.enqueue.assign(next);
    tellStore(scope, { type: 'save', record: next.record, isUsersWish });
  }),
  recordActivation: base.assign(({ context: { record, lastUser, activation, clientId }, event }) => {
    const approval = as(event, 'activation.succeeded');
    const { proof } = approval;
    const { id = '', clientId: boundId = clientId ?? undefined } = activation?.prepared ?? {};
    const known = isSameUser(record?.proof, proof) ? record : null;
    const userId = known?.userId ?? userIdOf(proof, lastUser, id);
    return {
      ...approved({ proof, userId, signIn: copiesOwnerOf(known) ?? id, clientId: boundId }, known, approval),
      lastUser: markOf(proof, userId),
      keyToAdd: null,
    };
  }),
  recordTerms: update(({ record }, event) => {
    const { levels, expiresAt } = as(event, 'server.narrowed').terms;
    const isShorter = (expiresAt ?? Infinity) < (record.expiresAt ?? Infinity);
    return {
      record: { ...record, levels: commonLevels(record.levels, levels), ...(isShorter && { expiresAt }) },
    };
  }),
  recordApp: update(({ record }, event) => ({
    record: { ...record, app: as(event, 'server.published').app },
  })),
  recordVerdict: update(({ record }, event) => {
    const { verdict, error, now } = as(event, 'server.refused');
    const decidedAt = verdict.reason === record.verdict?.reason ? record.decidedAt : now;
    return { error, problem: null, record: { ...record, verdict, decidedAt } };
  }),
  recordOutage: base.assign(({ event }) => {
    const { error, kind = 'network' } = as(event, 'link.lost');
    return { error, problem: error && { kind, message: error.message } };
  }),
  recordTime: update(({ record, now: before }, event) => {
    const report = as(event, 'tick', 'link.lost');
    const now = Math.max(report.now, before + ('passed' in report ? report.passed : 0));
    return { now, clockTime: report.now, record: { ...record, seenAt: Math.max(record.seenAt, now) } };
  }),
  /** A short run may end before its first tick, and must still leave the time that it saw. */
  recordStart: base.enqueueActions(({ context, enqueue }) => {
    const { record, now, policy } = context as KnownContext;
    enqueue.assign({ chance: chanceAtStart(context as KnownContext) });
    if (now >= record.seenAt + tickInterval(policy))
      enqueue.sendTo('ticker', { type: 'checkDeadlines', isForced: true });
  }),
  /** A connection that has stayed open since an authorization would have brought any verdict. */
  renew: update((context, event) => {
    const report = as(event, 'tick', 'link.lost');
    const { now } = report;
    if (('isSilent' in report && report.isSilent) || !isUnbroken(context, now)) return {};
    return { now, clockTime: now, record: { ...context.record, confirmedAt: now, seenAt: now } };
  }),
  startGrace: base.assign({ graceUntil: ({ context: { now, policy } }) => now + policy.grace }),
  countAttempt: base.assign({ attempt: ({ context }) => context.attempt + 1 }),

  save: save(),
  saveWish: save({ isUsersWish: true }),
  /** Adding a key to an account is no sign-in, so it must not undo a sign-out that another instance has stored. */
  saveActivation: base.enqueueActions((scope) => {
    const { record, activation } = scope.context;
    tellStore(scope, { type: 'save', record, isUsersWish: activation?.kind !== 'redeem' });
  }),
  saveVerdict: save({ isVerdict: true }),
  saveBlock: base.enqueueActions((scope) => {
    const { block } = as(scope.event, 'link.blocked');
    scope.enqueue.assign({ block });
    tellStore(scope, { type: 'save.block', block });
  }),
  readStore: base.enqueueActions((scope) => {
    if (scope.context.store) tellStore(scope, { type: 'sync' });
  }),
  expectStore: base.assign({ store: { requested: 0, settled: 0 } }),
  followStore: base.assign(({ context, event }) => {
    const { block, lastUser } = as(event, 'store.changed');
    return { block: block ?? context.block, lastUser: lastUser ?? context.lastUser };
  }),
  recordSettlement: base.enqueueActions((scope) => {
    const { store, storeError, clientId: known } = scope.context;
    const { serial, error, clientId } = as(scope.event, 'store.settled');
    scope.enqueue.assign({
      store: store && { ...store, settled: serial },
      storeError: error,
      clientId: clientId ?? known,
    });
    if (error && error.message !== storeError?.message) notify(scope, { type: 'licensing.error', error });
  }),
};
