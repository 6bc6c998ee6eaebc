// The actions that start, instruct and stop the link charts.
import { faultOf, type Fault } from '../fault.js';
import { isEqual } from '../is-equal.js';
import type { Sealed } from '../sealed.js';
import {
  as,
  licensingBase as base,
  notify,
  tellLink,
  tellStore,
  update,
  type Action,
  type Scope,
} from './base.js';
import type { Activation, Engine, KnownContext, LicensingContext, PendingCheck } from './context.js';
import type { LinkCommand, PreparedActivation } from './events.js';
import type { ProblemKind } from './snapshot.js';
import { hasExpired, licenseTermsOf, unconfirmedRecordOf } from './standing.js';
import { isKey, isSameUser } from './user.js';

const supersededFault: Fault = {
  code: 'shutdown',
  message: 'This activation was ended by a later activate(), signOut() or close().',
  retryable: false,
};

// Nothing is sent while nobody is signed in, so nothing would show that the trouble is over.
const PROBLEM_LIFETIME = 30_000;

const NO_TERMS = { levels: [], expiresAt: 0, needsLicense: true };

function engineOf({ engine }: LicensingContext): Engine {
  return engine?.reveal() as Engine;
}

/** Gives the new link's id. */
function spawnLink({ context, self, enqueue }: Scope, input: object): string {
  const { link } = engineOf(context);
  const id = `link ${context.links + 1}`;
  enqueue.spawnChild(link.logic as never, { id, input: { ...link.input, owner: self, ...input } } as never);
  enqueue.assign({ links: context.links + 1 });
  return id;
}

/** If the device's clock is past the expiry, the record alone would lock the user out, so the connection stays open. */
function checkOf(context: LicensingContext, now: number): LinkCommand {
  const { policy, sessionUse, block, record } = context;
  const seemsExpired = !!record && !record.verdict && hasExpired(context as KnownContext);
  return {
    type: 'check',
    now,
    block,
    staysOpen: policy.stayConnected !== false || !!sessionUse || seemsExpired,
  };
}

function command(type: Exclude<LinkCommand['type'], 'check' | 'ask'>): Action {
  return base.enqueueActions((scope) => tellLink(scope, { type }));
}

export const linkActions = {
  /** The lease chart speaks before `engine.started`, so a tab that can follow another never dials. */
  startEngine: base.enqueueActions(({ event, self, enqueue }) => {
    const engine = (event as unknown as { output: Sealed<Engine> }).output;
    const { lease } = engine.reveal();
    enqueue.assign({ engine });
    if (lease)
      enqueue.spawnChild(
        lease.logic as never,
        { id: 'lease', input: { ...lease.input, owner: self } } as never,
      );
    enqueue.sendTo(self, { type: 'engine.started' });
  }),
  /** Fails whatever was waiting for the engine. */
  reportEngineFailure: base.enqueueActions(({ context: { pendingCheck, activation }, event, enqueue }) => {
    const error = faultOf(event);
    const kind: ProblemKind = error.kind ?? 'setup';
    enqueue.assign({ pendingCheck: null, activation: activation && { ...activation, prepared: null } });
    if (kind === 'setup') enqueue.raise({ type: 'fault', error });
    if (pendingCheck) enqueue.raise({ type: 'link.lost', error, kind, now: pendingCheck.now });
    if (activation?.prepared) enqueue.raise({ type: 'activation.failed', error, kind });
  }),

  queueCheck: update(({ record, store }, event) => {
    const { clientId, isDemanded, now } = as(event, 'check.prepared');
    // `readStore` runs next, and makes that request.
    const serial = (store?.requested ?? 0) + 1;
    return { pendingCheck: { isDemanded, clientId, serial, now }, record: { ...record, clientId } };
  }),
  dropCheck: base.assign({ pendingCheck: null }),
  sendCheck: base.enqueueActions((scope) => {
    const { record, pendingCheck } = scope.context as KnownContext;
    const { clientId, now } = pendingCheck as PendingCheck;
    const link = scope.context.link ?? spawnLink(scope, { proof: record.proof, clientId });
    scope.enqueue.assign({ link, pendingCheck: null });
    scope.enqueue.sendTo(link, { ...checkOf(scope.context, now), clientId });
  }),
  awaitRetry: command('wait'),
  askNow: base.enqueueActions((scope) => tellLink(scope, { type: 'ask', now: scope.context.now })),
  release: command('release'),
  hangUp: base.enqueueActions((scope) => {
    tellLink(scope, { type: 'hangUp' });
    scope.enqueue.sendTo('session', { type: 'hangUp' });
  }),
  stopLink: base.enqueueActions(({ context: { link }, enqueue }) => {
    if (link) enqueue.stopChild(link);
    enqueue.assign({ link: null, sessionUse: null, schedule: null });
  }),
  askLeader: base.enqueueActions(({ enqueue }) => enqueue.sendTo('lease', { type: 'ask' })),

  recordSessionUse: base.enqueueActions((scope) => {
    const { policy, sessionUse } = scope.context;
    const isKept = as(scope.event, 'session.wanted').isKept && policy.stayConnected !== false;
    scope.enqueue.assign({ sessionUse: isKept || sessionUse === 'kept' ? 'kept' : 'borrowed' });
    tellLink(scope, { type: 'use' });
  }),
  endBorrowing: base.assign({ sessionUse: ({ context }) => (context.sessionUse === 'kept' ? 'kept' : null) }),

  beginActivation: base.assign(({ event }) => {
    const { type: kind, ref, timeout = null } = as(event, 'activate', 'signUp', 'redeem');
    return { ref, activation: { kind, timeout, prepared: null, link: null } };
  }),
  queueActivation: base.assign(({ context: { activation }, event }) => {
    const { activation: prepared } = as(event, 'activation.prepared');
    return { activation: activation && { ...activation, prepared }, clientId: prepared.clientId };
  }),
  sendActivation: base.enqueueActions((scope) => {
    const { record, keyToAdd } = scope.context;
    const activation = scope.context.activation as Activation;
    const { kind, timeout } = activation;
    const { proof, given, addsKey, clientId, now } = activation.prepared as PreparedActivation;
    const termsBefore = keyToAdd && isEqual(keyToAdd.given, given) ? keyToAdd.termsBefore : null;
    const trial = { kind, given, timeout, termsBefore, hasEffect: addsKey || kind === 'signUp' };
    const link = spawnLink(scope, { proof, clientId, trial });
    scope.enqueue.assign({ activation: { ...activation, link } });
    if (addsKey && !termsBefore) {
      const terms = record && isSameUser(record.proof, proof) ? licenseTermsOf(record) : NO_TERMS;
      scope.enqueue.assign({ keyToAdd: { given, termsBefore: terms } });
    }
    scope.enqueue.sendTo(link, checkOf(scope.context, now));
  }),
  adoptLink: base.assign({ link: ({ context }) => context.activation?.link ?? null }),
  announceSuccess: base.enqueueActions((scope) => {
    scope.enqueue.assign({ activation: null });
    notify(scope, { type: 'licensing.activation', ref: scope.context.ref, error: null });
  }),
  announceFailure: base.enqueueActions((scope) => {
    const { context, event, enqueue } = scope;
    const error = event.type === 'activation.failed' ? event.error : supersededFault;
    if (context.activation?.link) enqueue.stopChild(context.activation.link);
    enqueue.assign({ activation: null });
    notify(scope, { type: 'licensing.activation', ref: context.ref, error });
  }),
  /** What a failed activation shows about the service, and about the present user. */
  learnFromFailure: base.enqueueActions((scope) => {
    const { context, event, enqueue } = scope;
    const { record, activation, storeError } = context;
    const { error, kind, verdict, isUnsure, now = 0 } = as(event, 'activation.failed');
    const proof = activation?.prepared?.proof;
    if (!record) {
      // The unreadable store may hold this key's approval. Accounts are left out, since the password may be mistyped.
      if (verdict && storeError && proof && isKey(proof)) {
        const refused = { ...unconfirmedRecordOf(proof, ''), verdict, decidedAt: now };
        tellStore(scope, { type: 'save', record: refused, isUsersWish: false, isVerdict: true });
      }
      enqueue.assign({ problem: kind ? { kind, message: error.message } : null });
      enqueue.cancel('problem');
      if (kind)
        enqueue.raise(
          { type: 'problem.outdated' },
          { id: 'problem', delay: error.retryAfter ?? PROBLEM_LIFETIME },
        );
    } else if (verdict && activation?.kind !== 'signUp' && isEqual(record.proof, proof)) {
      // The remembered key or account itself was refused. Its own connection may have died silently.
      enqueue.raise({ type: 'server.refused', verdict, error, isListening: false, now });
    } else if (isUnsure && isSameUser(record.proof, proof)) enqueue.raise({ type: 'refresh' });
  }),
  forgetProblem: base.assign({ problem: null }),
  announceFault: base.enqueueActions((scope) =>
    notify(scope, { type: 'licensing.error', error: as(scope.event, 'fault').error }),
  ),
};
