import { assertEvent, setup, type AnyActorRef } from 'xstate';
import { backoff } from '../backoff.js';
import { ROUNDING } from '../entitlement/terms.js';
import type { Fault } from '../fault.js';
import { isEqual } from '../is-equal.js';
import type { LicensingReport, StoreEvent } from '../licensing/events.js';
import { lockingExpiryOf } from '../licensing/standing.js';
import { Sealed } from '../sealed.js';
import { unprovided } from '../unprovided.js';
import type { Draft, Entry } from './entry.js';
import { isSameRecord } from './merge.js';
import { reconcile } from './reconcile.js';
import type { Decision, Replica } from './replica.js';

export type StorageEvent =
  | StoreEvent
  /** The store says that its text may have changed. */
  | { readonly type: 'changed' }
  | { readonly type: 'read'; readonly entry: Entry; readonly now: number }
  /** With an `error`, the entry is still closed, or the client id is not stored. */
  | {
      readonly type: 'opened';
      readonly entry: Entry;
      readonly clientId: string | null;
      readonly error: Fault | null;
      readonly now: number;
    }
  | { readonly type: 'written'; readonly entry: Entry }
  /** Another instance wrote first. */
  | { readonly type: 'conflict' }
  | { readonly type: 'deleted' }
  /** A call threw or took too long. `isHarmless`: deleting the stored approval would not help. */
  | { readonly type: 'failed'; readonly error: Fault; readonly now: number; readonly isHarmless?: boolean };

export interface StorageInput {
  readonly runtime: Sealed | null;
  /** Hears what the store holds, and when each request has been dealt with. */
  readonly owner?: AnyActorRef | null;
  readonly hasCipher?: boolean;
}

export interface StorageContext extends Replica {
  readonly runtime: Sealed | null;
  readonly owner: AnyActorRef | null;
  /** What this attempt has read. */
  readonly found: Entry | null;
  /** What is being written, and the decision that it carries. */
  readonly draft: Draft | null;
  readonly draftDecision: Decision | null;
  readonly clientId: string | null;
  /** The number of the owner's latest request, and of the latest that this attempt covers. */
  readonly requested: number;
  readonly covered: number;
  /** Something has happened since this attempt began, so another must follow. */
  readonly isOutdated: boolean;
  /** What has gone wrong in this attempt. */
  readonly error: Fault | null;
  /** Attempts that have failed in a row. */
  readonly failures: number;
}

/** Each actor gets the whole context, and the chart's own address for a write that lands after its time limit. */
export interface StorageActorInput extends StorageContext {
  readonly storage: AnyActorRef;
}

// A keychain is often unlocked within seconds, and a user who has just unlocked it should not wait long.
export const RETRY = { minDelay: 500, maxDelay: 30_000 };
// Far more than any number of processes that start together would cause.
const MAX_CONFLICTS = 50;

const conflictFault: Fault = {
  code: 'invalid_state',
  message: 'The license store failed (it changed at every look). Check what else writes to it.',
  retryable: true,
};

const UNREAD: Entry = {
  text: new Sealed(''),
  header: null,
  body: null,
  record: null,
  isOpen: false,
  isAssumed: true,
};

const base = setup({
  types: {
    context: {} as StorageContext,
    events: {} as StorageEvent,
    input: {} as StorageInput | void,
    tags: {} as 'busy' | 'unavailable',
  },
  actors: {
    watch: unprovided<Pick<StorageActorInput, 'runtime' | 'storage'>>(),
    read: unprovided<StorageActorInput>(),
    open: unprovided<StorageActorInput>(),
    write: unprovided<StorageActorInput>(),
    delete: unprovided<StorageActorInput>(),
  },
});

/** A later decision takes in an earlier one that is still unsaved. */
function combine(earlier: Decision | null, later: Decision | null, hasVerdict: boolean): Decision | null {
  const isUsersWish = !!(earlier?.isUsersWish || later?.isUsersWish);
  const isVerdict = hasVerdict && !!(earlier?.isVerdict || later?.isVerdict);
  const { isTried = false, isDelayed = false, isOrdered = false } = later ?? earlier ?? {};
  // A fresh verdict does not make an old activation any newer.
  const keepsOldWish = !later?.isUsersWish && !!earlier?.isUsersWish && earlier.isDelayed;
  return isUsersWish || isVerdict
    ? { isUsersWish, isVerdict, isTried, isDelayed: isDelayed || keepsOldWish, isOrdered }
    : null;
}

/** The context for one last attempt after the chart has been stopped, or null if everything is stored. */
export function unsavedPart(context: StorageContext): StorageContext | null {
  const { record, base: stored, draft, draftDecision } = context;
  const decision = combine(draftDecision, context.decision, !!record?.verdict);
  const isStored = !decision && !draft && isSameRecord(record, stored?.record ?? null);
  return isStored ? null : { ...context, owner: null, decision, draft: null, draftDecision: null };
}

/** A record whose own expiry has passed lets nobody in, and deleting it would cost a renewed user their key. */
function hasRunOut({ record }: Entry, draft: Draft, event: StorageEvent): boolean {
  const expiresAt = (record && lockingExpiryOf(record)) ?? Infinity;
  return draft.header.verdict?.reason === 'expired' && 'now' in event && expiresAt <= event.now + ROUNDING;
}

function isDecision(event: StorageEvent): boolean {
  return event.type === 'save' && (event.isUsersWish || !!event.isVerdict);
}

function tellOwner(
  make: (context: StorageContext) => LicensingReport,
): ReturnType<typeof base.enqueueActions> {
  return base.enqueueActions(({ context, enqueue }) => {
    if (context.owner) enqueue.sendTo(context.owner, make(context));
  });
}

export const storageSetup = base.extend({
  guards: {
    isDecision: ({ event }) => isDecision(event),
    /** A verdict needs only the header, and an activation or a sign-out not even that. */
    canDecideUnopened: ({ context: { decision }, event }) =>
      !!decision && event.type === 'read' && (decision.isUsersWish || !!event.entry.header),
    hasUntriedDecision: ({ context: { decision } }) => !!decision && !decision.isTried,
    mayWriteBlind: ({ context: { decision } }) => !!decision && !decision.isDelayed,
    hasDraft: ({ context }) => !!context.draft,
    hasFailed: ({ context }) => !!context.error,
    /** The decision was dropped, so the entry that outranks it has to be opened after all. */
    isUnopened: ({ context }) => !context.base?.isOpen,
    isOutdated: ({ context }) => context.isOutdated,
    wroteDecision: ({ context }) => !!context.draftDecision && !context.error,
    hasTooManyConflicts: ({ context }) => context.conflicts >= MAX_CONFLICTS,
    /** The store still holds the sign-in or the approval that the unsaved decision was to end. */
    mustDelete: ({ context: { draft, draftDecision, base: stored }, event }) => {
      if (!draft || !draftDecision || !stored?.text.reveal()) return false;
      if (event.type === 'failed' && event.isHarmless) return false;
      if (!draft.header.signIn) return stored.header?.signIn !== null;
      return (
        !!draft.header.verdict && !!stored.body && !stored.header?.verdict && !hasRunOut(stored, draft, event)
      );
    },
  },
  delays: { backoff: ({ context }) => backoff(RETRY, context.failures, 1) },
  actions: {
    /** Where `src` gives this instance its random name. */
    equip: base.assign({}),
    recordRequest: base.assign(({ context, event }) => {
      assertEvent(event, ['save', 'save.block', 'sync', 'changed']);
      const requested = ('serial' in event && event.serial) || context.requested;
      if (event.type === 'save.block') return { requested, isOutdated: true, block: event.block };
      if (event.type !== 'save') return { requested, isOutdated: true };
      const { record, isUsersWish, isVerdict = false } = event;
      // The refusal of a key that was only tried must not take the place of a sign-out that is still unsaved.
      if (record?.isUnconfirmed && (context.decision?.isUsersWish || context.draftDecision?.isUsersWish))
        return { requested, isOutdated: true };
      const made = isDecision(event)
        ? { isUsersWish, isVerdict, isTried: false, isDelayed: false, isOrdered: false }
        : null;
      const decision = combine(context.decision, made, !!record?.verdict);
      return { requested, isOutdated: true, record, decision };
    }),
    beginAttempt: base.assign(({ context: { requested, decision } }) => ({
      covered: requested,
      isOutdated: false,
      found: null,
      error: null,
      decision: decision && { ...decision, isTried: true },
    })),
    recordEntry: base.assign(({ context, event }) => {
      assertEvent(event, ['read', 'opened']);
      const { entry: found, now } = event;
      if (event.type === 'read') return { found, now };
      return { found, now, error: event.error, clientId: event.clientId ?? context.clientId };
    }),
    recordError: base.assign(({ event }) => {
      assertEvent(event, 'failed');
      return { error: event.error, now: event.now };
    }),
    /** Works out what to write, and gives the owner whatever it does not know yet. */
    reconcile: base.enqueueActions(({ context, enqueue }) => {
      const { owner, found, base: before, clientId, now } = context;
      const { isNewVerdict, decision, ...next } = reconcile(context, found ?? before ?? UNREAD, !found);
      const { record, block, draft } = next;
      enqueue.assign({
        ...next,
        decision: draft ? null : decision,
        draftDecision: draft && decision,
        signIns: Math.max(context.signIns, draft?.header.signIns ?? 0),
        signInsAtStart: context.signInsAtStart ?? (found && (found.header?.signIns ?? 0)),
        revisions: Math.max(context.revisions, draft?.header.revisions ?? 0),
      });
      if (!owner) return;
      const { header } = draft ?? next.base;
      const lastUser = header?.user ?? null;
      if (!before || !isEqual([block, lastUser], [context.block, before.header?.user ?? null])) {
        enqueue.sendTo(owner, { type: 'store.changed', block, lastUser });
      }
      if (found?.damage && found.text.reveal() !== before?.text.reveal()) {
        enqueue.sendTo(owner, { type: 'fault', error: found.damage });
      }
      if (isNewVerdict || !isSameRecord(record, context.record) || (!before && !context.decision)) {
        const isSignOut = !!header && !header.signIn;
        const isUnreadable = !record && !isSignOut && !found?.isOpen;
        enqueue.sendTo(owner, {
          type: 'record.loaded',
          record,
          now,
          isNewVerdict,
          isSignOut,
          isEmpty: found?.text.reveal() === '',
          isUnreadable,
          verdict: header?.verdict ?? null,
          clientId,
        });
      }
    }),
    recordWrite: base.assign(({ event }) => {
      assertEvent(event, 'written');
      return { base: event.entry, draft: null, draftDecision: null, conflicts: 0 };
    }),
    /** The decision is still to be written. After a conflict it is not `isOrdered`, as the read may have been stale. */
    dropDraft: base.assign(({ context: { draftDecision: tried, decision, record, found }, event }) => {
      const unsaved = tried && found && event.type === 'failed' ? { ...tried, isOrdered: true } : tried;
      return { draft: null, draftDecision: null, decision: combine(unsaved, decision, !!record?.verdict) };
    }),
    countConflict: base.assign({ conflicts: ({ context }) => context.conflicts + 1 }),
    recordConflicts: base.assign({ error: conflictFault }),
    /** A store that we have emptied ourselves must not read as another instance's sign-out. */
    recordDeletion: base.assign(({ context: { base: stored }, event }) => ({
      base: stored && {
        ...stored,
        ...(event.type === 'deleted' ? { text: new Sealed('') } : { mayBeDeleted: true }),
      },
    })),
    recordSuccess: base.assign({ failures: 0, conflicts: 0 }),
    /** The failure answers every request so far, except a decision that has not had its own attempt. */
    recordFailure: base.assign(({ context: { failures, decision, requested, covered } }) => ({
      failures: failures + 1,
      conflicts: 0,
      covered: decision && !decision.isTried ? covered : requested,
      decision: decision && { ...decision, isDelayed: decision.isDelayed || decision.isTried },
    })),
    reportStart: tellOwner(() => ({ type: 'store.started' })),
    reportOutcome: tellOwner(({ covered: serial, error, clientId, now }) => ({
      type: 'store.settled',
      serial,
      error,
      clientId,
      now,
    })),
  },
});
