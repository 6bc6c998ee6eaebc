import { fromCallback, setup, type EventObject } from 'xstate';
import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';
import type { ActivateEvent, LicensingEvent, LicensingNotice, SaveEvent } from './events.js';
import {
  hasExpired,
  isSameUser,
  isSetBack,
  isUnbroken,
  latestTime,
  lockReasonOf,
  recheckTime,
  type LicenseRecord,
  type LicensingPolicy,
  type Standing,
} from './standing.js';

export type LicensingTag =
  | 'signedOut'
  | 'active'
  | 'locked'
  /** A link stands that has been authorized and subscribed all along, and so brings any verdict. */
  | 'listening'
  /** Active on such a link. */
  | 'online'
  /** The store or the server is being asked. */
  | 'asking';

export interface LicensingInput {
  readonly policy?: Partial<LicensingPolicy> | undefined;
}

export interface LicensingContext extends Standing {
  /** What the actors share. The chart only passes it on. */
  readonly runtime: Sealed | null;
  /** Attempts that have failed since the server last vouched. */
  readonly attempt: number;
  /** Why the last of them failed. */
  readonly error: Fault | null;
  /** The label of the activation that is under way. */
  readonly ref: string | undefined;
}

export interface LicensingActorInput {
  readonly runtime: Sealed | null;
}

export interface LinkInput extends LicensingActorInput {
  /** The link that an activation has left standing, if one has. */
  readonly link: Sealed | null;
}

export interface ActivationInput extends LicensingActorInput, Pick<ActivateEvent, 'proof' | 'timeout'> {}

export type EventOf<Type extends LicensingEvent['type']> = Extract<LicensingEvent, { type: Type }>;

export const supersededFault: Fault = {
  code: 'shutdown',
  message: 'A later activate(), signOut() or close() ended this activation.',
  retryable: false,
};

const unprovided = (): void => {};

const base = setup({
  types: {
    context: {} as LicensingContext,
    events: {} as LicensingEvent,
    emitted: {} as LicensingNotice,
    input: {} as LicensingInput | void,
    tags: {} as LicensingTag,
  },
  actors: {
    store: fromCallback<SaveEvent, LicensingActorInput>(unprovided),
    ticker: fromCallback<EventObject, LicensingActorInput>(unprovided),
    session: fromCallback<{ type: 'hangUp' }, LinkInput>(unprovided),
    check: fromCallback<EventObject, LicensingActorInput>(unprovided),
    retry: fromCallback<EventObject, LicensingActorInput>(unprovided),
    activation: fromCallback<EventObject, ActivationInput>(unprovided),
  },
});

/** The states below `known` always have a record. */
type Known = LicensingContext & { readonly record: LicenseRecord };

function update<Type extends LicensingEvent['type']>(
  change: (context: Known, event: EventOf<Type>) => Partial<LicensingContext>,
): ReturnType<typeof base.assign> {
  return base.assign(({ context, event }) => change(context as Known, event as EventOf<Type>));
}

function when<Type extends LicensingEvent['type']>(
  test: (context: Known, event: EventOf<Type>) => boolean,
): (scope: { context: LicensingContext; event: LicensingEvent }) => boolean {
  return ({ context, event }) => test(context as Known, event as EventOf<Type>);
}

function save(isUsersWish: boolean): ReturnType<typeof base.enqueueActions> {
  return base.enqueueActions(({ context: { record }, enqueue }) =>
    enqueue.sendTo('store', { type: 'save', record, isUsersWish }),
  );
}

function announce(errorOf: (event: LicensingEvent) => Fault | null): ReturnType<typeof base.emit> {
  return base.emit(({ context: { ref }, event }) => ({
    type: 'licensing.activation',
    ref,
    error: errorOf(event),
  }));
}

const fresh = { graceUntil: 0, attempt: 0, error: null };

export const licensingSetup = base.extend({
  guards: {
    hasRecord: when<'record.loaded'>((_, { record }) => record !== null),
    isSameUser: when<'record.loaded'>((context, { record }) => isSameUser(context.record, record)),
    bringsVerdict: when<'record.loaded'>(
      (context, { record }) =>
        isSameUser(context.record, record) &&
        !!record?.verdict &&
        record.verdict.reason !== context.record.verdict?.reason,
    ),
    bringsApproval: when<'record.loaded'>(
      (context, { record }) =>
        isSameUser(context.record, record) &&
        record?.verdict === null &&
        record.decidedAt !== context.record.decidedAt,
    ),
    /** A verdict that seems to come from the future only shows that the clock was wrong. */
    isOvertaken: when<'server.vouched'>(
      ({ record: { verdict, decidedAt } }, { askedAt, now }) =>
        !!verdict && askedAt < decidedAt && decidedAt <= now,
    ),
    isAllowed: when((context) => !lockReasonOf(context)),
    isBarred: when((context) => !!lockReasonOf(context)),
    isRecent: when(
      (context) =>
        !lockReasonOf(context) &&
        !hasExpired(context) &&
        latestTime(context) < context.record.confirmedAt + context.policy.recheckAfter,
    ),
    isRecheckDue: when<'tick'>(
      (context, { now, passed }) => Math.max(now, context.now + passed) >= recheckTime(context),
    ),
    isUnbroken: when<'tick'>((context, { now }) => isUnbroken(context, now)),
    isFinal: when(({ record }) => record.verdict?.retry === 'never'),
    mayNotRetry: when(({ record }) => (record.verdict?.retry ?? 'soon') !== 'soon'),
    awaitsUnpause: when<'server.refused'>(
      (_, event) => event.isListening && event.verdict.reason === 'paused',
    ),
  },
  actions: {
    /** Where `src` puts the runtime and the options into the context. */
    equip: base.assign({}),
    takeRecord: update<'record.loaded'>((_, { record, now }) => ({ ...fresh, record, now })),
    followRecord: update<'record.loaded'>((_, { record }) => ({ record })),
    forget: update(() => ({ ...fresh, record: null })),
    recordApproval: update<'server.vouched' | 'activation.succeeded'>((context, event) => {
      const { terms, askedAt, now } = event;
      const { proof } = 'proof' in event ? event : context.record;
      const record = { ...terms, proof, confirmedAt: now, seenAt: now, decidedAt: askedAt, verdict: null };
      return { ...fresh, now, record };
    }),
    recordTerms: update<'server.narrowed'>(({ record }, { terms }) => ({ record: { ...record, ...terms } })),
    recordVerdict: update<'server.refused'>(({ record }, { verdict, error, now }) => ({
      error,
      record: { ...record, verdict, decidedAt: now },
    })),
    recordOutage: update<'link.lost'>((_, { error }) => ({ error })),
    recordTime: update<'tick' | 'link.lost'>(({ record, ...context }, event) => {
      const now = Math.max(event.now, context.now + ('passed' in event ? event.passed : 0));
      const seen = { ...record, seenAt: Math.max(record.seenAt, now) };
      const verdict = isSetBack(seen, event.now) ? ({ reason: 'clock', retry: 'soon' } as const) : null;
      return { now, record: { ...seen, verdict: record.verdict ?? verdict } };
    }),
    /** A link that has stood since an authorization would have brought any verdict. */
    renew: update<'tick' | 'link.lost'>((context, { now }) =>
      isUnbroken(context, now) ? { now, record: { ...context.record, confirmedAt: now, seenAt: now } } : {},
    ),
    startGrace: update(({ now, policy }) => ({ graceUntil: now + policy.grace })),
    countAttempt: update(({ attempt }) => ({ attempt: attempt + 1 })),
    save: save(false),
    saveWish: save(true),
    hangUp: base.sendTo('session', { type: 'hangUp' }),
    recordRef: update<'activate'>((_, { ref }) => ({ ref })),
    announceSuccess: announce(() => null),
    announceFailure: announce((event) => ('error' in event && event.error) || supersededFault),
    announceFault: base.emit(({ event }) => ({
      type: 'licensing.error',
      error: (event as EventOf<'fault'>).error,
    })),
  },
});
