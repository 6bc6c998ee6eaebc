import { assertEvent, fromPromise, setup, type AnyActorRef } from 'xstate';
import type { ErasureEvent } from '../erasure.js';
import type { Sealed } from '../sealed.js';
import { unprovided } from '../unprovided.js';
import type { Engine, KnownContext, LicensingContext, LicensingInput } from './context.js';
import type {
  ActivateEvent,
  ActivationKind,
  LicensingEvent,
  LicensingNotice,
  LinkCommand,
  SaveEvent,
  StoreEvent,
} from './events.js';
import type { Schedule } from './standing.js';

export type LicensingTag =
  | 'signedOut'
  | 'active'
  | 'locked'
  /** A connection has stayed open and subscribed since an authorization, and so brings any verdict. */
  | 'listening'
  /** Active on such a connection. */
  | 'online'
  /** Another tab connects for this one. */
  | 'following'
  /** No connection is wanted, until the record is old or the application asks. */
  | 'dormant'
  /** The store or the server is being asked. */
  | 'asking';

export interface LicensingActorInput {
  readonly runtime: Sealed | null;
}

export interface StoreInput extends LicensingActorInput {
  readonly owner?: AnyActorRef;
  readonly hasCipher?: boolean;
}

export interface LinkInput extends LicensingActorInput {
  /** What a provided `activation` actor sent with its success. */
  readonly link: Sealed | null;
}

export interface TickerInput extends LicensingActorInput {
  readonly schedule?: Schedule;
}

/** `checkDeadlines` sends a tick if one is due. With `isForced` it sends one in any case. */
export type TickerEvent =
  | { readonly type: 'schedule'; readonly schedule: Schedule }
  | { readonly type: 'checkDeadlines'; readonly isForced?: boolean };

export interface CheckInput extends LicensingActorInput {
  /** The id that the server has accepted the key under. Without one, the id is settled first. */
  readonly boundId?: string | undefined;
  readonly clientId?: string | null;
  readonly isDemanded?: boolean;
}

export interface RetryInput extends LicensingActorInput {
  /** Set only while there is no link to count the attempts. */
  readonly attempt?: number | null;
  /** A moment at which the wait ends in any case, unless it is past. */
  readonly latest?: number;
}

export interface ActivationInput extends LicensingActorInput, Pick<ActivateEvent, 'proof' | 'timeout'> {
  readonly kind?: ActivationKind;
  readonly clientId?: string | null;
  /** The present user's key or credentials. */
  readonly present?: Sealed | null;
}

/** The licensing chart's types, and the actors that it names for `src` to provide. */
export const licensingBase = setup({
  types: {
    context: {} as LicensingContext,
    events: {} as LicensingEvent,
    emitted: {} as LicensingNotice,
    input: {} as LicensingInput | void,
    tags: {} as LicensingTag,
  },
  actors: {
    erasure: unprovided<LicensingActorInput, ErasureEvent>(),
    /** An application's own store or ticker need not understand the other events that the built-in ones receive. */
    store: unprovided<StoreInput, SaveEvent>(),
    engine: fromPromise<Sealed<Engine>, LicensingActorInput>(() => new Promise(() => {})),
    ticker: unprovided<TickerInput>(),
    page: unprovided<LicensingActorInput>(),
    /** Only for an application that provides a connection of its own in place of the link chart. */
    session: unprovided<LinkInput, { type: 'hangUp' }>(),
    check: unprovided<CheckInput>(),
    retry: unprovided<RetryInput>(),
    activation: unprovided<ActivationInput>(),
  },
});

export type EventOf<Type extends LicensingEvent['type']> = Extract<LicensingEvent, { type: Type }>;
export type Action = ReturnType<typeof licensingBase.enqueueActions>;
export type Scope = Parameters<Parameters<typeof licensingBase.enqueueActions>[0]>[0];

/** Narrows to the event that the chart runs an action or a guard for. */
export function as<Type extends LicensingEvent['type']>(
  event: LicensingEvent,
  ...types: Type[]
): EventOf<Type> {
  assertEvent(event, types);
  return event as unknown as EventOf<Type>;
}

/** An assignment in a state that has a record. */
export function update(
  change: (context: KnownContext, event: LicensingEvent) => Partial<LicensingContext>,
): ReturnType<typeof licensingBase.assign> {
  return licensingBase.assign(({ context, event }) => change(context as KnownContext, event));
}

export function notify({ context, enqueue }: Scope, notice: LicensingNotice): void {
  enqueue.emit(notice);
  if (context.listener) enqueue.sendTo(context.listener, notice);
}

export function tellLink({ context, enqueue }: Scope, command: LinkCommand): void {
  if (context.link) enqueue.sendTo(context.link, command);
}

export function tellStore({ context: { store }, enqueue }: Scope, request: StoreEvent): void {
  const serial = store ? store.requested + 1 : 0;
  if (store) enqueue.assign({ store: { ...store, requested: serial } });
  enqueue.sendTo('store', { ...request, serial });
}
