import { assertEvent, stateIn } from 'xstate';
import type { EntitlementEvent } from '../entitlement/setup.js';
import { closeDeadlineFault, faultOf, initDeadlineFault, shutdownFault } from '../fault.js';
import { sessionBase as base, type LookupOutput } from './base.js';
import { freshLifecycle, type SessionContext } from './context.js';
import type { DispatchEvent, SessionEvent, SessionNotice } from './events.js';

type Action = ReturnType<typeof base.enqueueActions>;
type Scope = { readonly context: SessionContext; readonly event: SessionEvent };
type Of<Type extends SessionEvent['type']> = Extract<SessionEvent, { type: Type }>;

/** Narrows to the event that the chart runs an action for. */
function as<Type extends SessionEvent['type']>(event: SessionEvent, ...types: Type[]): Of<Type> {
  assertEvent(event, types);
  return event as unknown as Of<Type>;
}

function tell<Event extends { type: string }>(child: string, make: (scope: Scope) => Event | null): Action {
  return base.enqueueActions(({ context, event, enqueue }) => {
    const message = make({ context, event });
    if (message) enqueue.sendTo(child, message);
  });
}

function notify(make: (scope: Scope) => SessionNotice | null): Action {
  return base.enqueueActions(({ context, event, enqueue }) => {
    const notice = make({ context, event });
    if (!notice) return;
    enqueue.emit(notice);
    if (context.listener) enqueue.sendTo(context.listener, notice);
  });
}

const memory = {
  /** Where `src` puts the runtime and the options into the context. */
  equip: base.assign({}),
  beginLifecycle: base.assign(({ context, event }) => ({
    ...freshLifecycle,
    lifecycles: context.lifecycles + 1,
    error: null,
    timeout: as(event, 'connect', 'resume').timeout ?? null,
  })),
  inheritSession: base.assign(({ event }) => {
    const { node, session } = as(event, 'resume');
    return { ...session, node, resumable: node };
  }),
  beginShutdown: base.assign(({ event }) => ({
    error: null,
    timeout: as(event, 'shutdown').timeout ?? null,
  })),
  forgetLifecycle: base.assign(freshLifecycle),
  aimAtFixedEndpoint: base.assign({
    node: ({ context }) => ({ endpoint: context.policy.endpoint ?? '', location: null, resumeId: null }),
  }),
  aimAtLookupResult: base.assign(({ event }) => {
    const { endpoint, location = null } = (event as unknown as { output: LookupOutput }).output;
    return { node: { endpoint, location, resumeId: null } };
  }),
  aimAtOldNode: base.assign(({ context }) => ({
    node: context.resumable,
    resumeTries: context.resumeTries + 1,
  })),
  keepResumeId: base.assign(({ context: { node, policy }, event }) => {
    const { resumeId } = as(event, 'socket.opened');
    return node && resumeId && policy.resume ? { resumable: { ...node, resumeId } } : {};
  }),
  recordApp: base.assign(({ event }) => {
    const { app, identity } = as(event, 'server.initialized');
    return { app, identity };
  }),
  recordSubscription: base.assign({ subscribed: ({ event }) => as(event, 'server.subscribed').subscribed }),
  recordError: base.assign({ error: ({ event }) => faultOf(event) }),
  recordInitDeadline: base.assign({ error: initDeadlineFault }),
  recordCloseDeadline: base.assign({ error: closeDeadlineFault }),
  recordEntitlement: base.assign({
    entitlement: ({ event }) => as(event, 'entitlement.changed').entitlement,
  }),
  recordWorkingLink: base.assign({ error: null, resumeTries: 0, timeout: null }),
  keepProof: base.assign(({ event }) => {
    const { proof, isWithheld } = as(event, 'server.authorized');
    return isWithheld ? {} : { proof };
  }),
  forgetProof: base.assign({ proof: null }),
  countAttempt: base.assign({ attempt: ({ context }) => context.attempt + 1 }),
  resetAttempts: base.assign({ attempt: 0 }),
};

const entitlement = {
  authorize: base.enqueueActions(({ event, enqueue, check }) => {
    const { principal, grant, denial, isWithheld } = as(event, 'server.authorized');
    const isRepeat = check(stateIn('#restoring') as never);
    enqueue.assign({ principal });
    if (denial) enqueue.sendTo('entitlement', { type: 'overruled', grant, denial });
    else if (!isWithheld) enqueue.sendTo('entitlement', { type: 'granted', grant, isRepeat });
  }),
  deauthorize: base.enqueueActions(({ event, enqueue }) => {
    const cause = as(event, 'server.deauthorized', 'server.loggedOut');
    enqueue.assign({ principal: null, proof: null });
    enqueue.sendTo('entitlement', 'denial' in cause ? cause.denial : { type: 'ended' });
  }),
  deny: tell<EntitlementEvent>(
    'entitlement',
    ({ event }) => as(event, 'server.denied', 'pause.confirmed', 'resume').denial,
  ),
  confirm: tell<EntitlementEvent>('entitlement', ({ event }) => {
    const { grant, isOutdated } = as(event, 'server.confirmed');
    return { type: isOutdated ? 'narrowed' : 'confirmed', grant };
  }),
  unpause: tell<EntitlementEvent>('entitlement', ({ event }) => ({
    type: 'unpaused',
    at: as(event, 'server.unpaused').at,
  })),
  startGrace: tell<EntitlementEvent>('entitlement', () => ({ type: 'link.lost' })),
  doubtEntitlement: tell<EntitlementEvent>('entitlement', () => ({ type: 'doubted' })),
  lapseEntitlement: tell<EntitlementEvent>('entitlement', ({ context }) =>
    context.entitlement.status === 'valid' ? { type: 'lapsed' } : null,
  ),
  endEntitlement: tell<EntitlementEvent>('entitlement', () => ({ type: 'ended' })),
  askServer: tell('verifier', () => ({ type: 'ask' })),
};

const calls = {
  forwardCall: tell<DispatchEvent>('dispatch', ({ event }) => as(event, 'call')),
  reviewCalls: tell<DispatchEvent>('dispatch', () => ({ type: 'review' })),
  avoidUsedIds: tell<DispatchEvent>('dispatch', () => ({ type: 'session.inherited' })),
  endCalls: tell<DispatchEvent>('dispatch', ({ context }) => ({
    type: 'session.ended',
    error: context.error ?? shutdownFault,
  })),
  /** The server's session is gone for good: the next socket starts a new one, though not for a revoked user. */
  abandonSession: base.enqueueActions(({ context: { entitlement, proof }, enqueue }) => {
    enqueue.assign({
      resumable: null,
      principal: null,
      proof: entitlement.status === 'revoked' ? null : proof,
    });
    enqueue.sendTo('dispatch', { type: 'session.replaced' });
  }),
};

const notices = {
  notifyOutcome: notify(({ event }) => as(event, 'call.settled').outcome),
  notifyEntitlement: notify(({ context }) => ({
    type: 'session.entitlement',
    entitlement: context.entitlement,
  })),
  notifyPanel: notify(({ event }) => ({ ...as(event, 'server.panel'), type: 'session.panel' })),
  notifyError: notify(({ event }) => ({ type: 'session.error', error: faultOf(event) })),
  notifyReconnecting: notify(({ context: { attempt, error } }) => ({
    type: 'session.reconnecting',
    attempt,
    error,
  })),
  notifyResumed: notify(() => ({ type: 'session.reconnected', resumed: true })),
  notifyStartedOver: notify(() => ({ type: 'session.reconnected', resumed: false })),
  notifyShutdown: notify(({ context: { error, lifecycles } }) =>
    lifecycles === 0
      ? null
      : { type: 'session.shutdown', code: error?.closeCode ?? null, reason: error?.closeReason ?? '', error },
  ),
};

export const sessionActions = {
  ...memory,
  ...entitlement,
  ...calls,
  ...notices,
  closeSocket: tell('socket', () => ({ type: 'close' })),
  repeatEvent: base.raise(({ event }) => event),
  giveUpLink: base.raise({ type: 'link.lost', error: initDeadlineFault }),
};
