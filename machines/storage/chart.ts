import type { AnyActorRef } from 'xstate';
import { storageSetup, type StorageActorInput, type StorageContext } from './setup.js';

function actorInput({ context, self }: { context: StorageContext; self: AnyActorRef }): StorageActorInput {
  return { ...context, storage: self };
}

/** Nothing has been sent to the store yet, so a decision need not wait for a call that may hang. */
const restartForDecision = {
  guard: 'isDecision',
  target: 'reading',
  reenter: true,
  actions: 'recordRequest',
} as const;

const beginAttempt = { target: 'reading', actions: 'recordRequest' } as const;

/**
 * Keeps licensing's record and the store the same, among any number of processes or tabs. Each call of the store,
 * the cipher or the client id's storage has a time limit, which ends in `failed`.
 */
export const storageMachine = storageSetup.createMachine({
  id: 'storage',
  description: 'Keeps the stored record and the one in memory the same.',
  context: ({ input }) => ({
    runtime: input?.runtime ?? null,
    owner: input?.owner ?? null,
    writer: '',
    hasCipher: input?.hasCipher ?? false,
    base: null,
    record: null,
    block: null,
    decision: null,
    signIns: 0,
    revisions: 0,
    signInsAtStart: null,
    found: null,
    draft: null,
    draftDecision: null,
    clientId: null,
    now: 0,
    requested: 0,
    covered: 0,
    isOutdated: false,
    error: null,
    failures: 0,
    conflicts: 0,
  }),
  entry: ['equip', 'reportStart'],
  invoke: {
    id: 'watch',
    src: 'watch',
    input: ({ context, self }) => ({ runtime: context.runtime, storage: self }),
  },
  on: {
    save: { actions: 'recordRequest' },
    'save.block': { actions: 'recordRequest' },
    sync: { actions: 'recordRequest' },
    changed: { actions: 'recordRequest' },
  },
  initial: 'reading',
  states: {
    reading: {
      description: 'Loading the text. Its header needs no cipher.',
      tags: 'busy',
      entry: 'beginAttempt',
      invoke: { id: 'read', src: 'read', input: actorInput },
      on: {
        read: [
          { guard: 'canDecideUnopened', target: 'comparing', actions: 'recordEntry' },
          { target: 'opening', actions: 'recordEntry' },
        ],
        failed: [
          { guard: 'mayWriteBlind', target: 'comparing', actions: 'recordError' },
          { target: 'unavailable', actions: 'recordError' },
        ],
        save: restartForDecision,
      },
    },
    opening: {
      description: 'Settling the client id, and decrypting the record.',
      tags: 'busy',
      invoke: { id: 'open', src: 'open', input: actorInput },
      on: {
        opened: { target: 'comparing', actions: 'recordEntry' },
        failed: { target: 'comparing', actions: 'recordError' },
        save: restartForDecision,
      },
    },
    comparing: {
      description: 'Which is newer, what is stored or what is in memory?',
      entry: 'reconcile',
      always: [
        { guard: 'hasDraft', target: 'writing' },
        { guard: 'hasFailed', target: 'unavailable' },
        { guard: 'isUnopened', target: 'opening' },
        { target: 'idle' },
      ],
    },
    writing: {
      description: 'Replacing the text, unless another instance has changed it.',
      tags: 'busy',
      invoke: { id: 'write', src: 'write', input: actorInput },
      on: {
        written: [
          { guard: 'wroteDecision', target: 'reading', actions: 'recordWrite' },
          { guard: 'hasFailed', target: 'unavailable', actions: 'recordWrite' },
          { target: 'idle', actions: 'recordWrite' },
        ],
        conflict: [
          // A store that cannot be read will not show what the other instance wrote.
          { guard: 'hasFailed', target: 'unavailable', actions: 'dropDraft' },
          { guard: 'hasTooManyConflicts', target: 'unavailable', actions: ['dropDraft', 'recordConflicts'] },
          { target: 'reading', actions: ['dropDraft', 'countConflict'] },
        ],
        failed: [
          { guard: 'mustDelete', target: 'deleting', actions: ['dropDraft', 'recordError'] },
          { target: 'unavailable', actions: ['dropDraft', 'recordError'] },
        ],
      },
    },
    deleting: {
      description: 'A verdict or a sign-out could not be saved. A full disk can still delete the approval.',
      tags: 'busy',
      invoke: { id: 'delete', src: 'delete', input: actorInput },
      on: {
        deleted: { target: 'unavailable', actions: 'recordDeletion' },
        conflict: 'unavailable',
        failed: { target: 'unavailable', actions: 'recordDeletion' },
      },
    },
    idle: {
      description: 'The store and licensing agree, until the next request or change.',
      entry: ['recordSuccess', 'reportOutcome'],
      always: { guard: 'isOutdated', target: 'reading' },
    },
    unavailable: {
      description: 'A call failed or took too long. Licensing goes on in memory, and this tries again.',
      tags: 'unavailable',
      entry: ['recordFailure', 'reportOutcome'],
      always: { guard: 'hasUntriedDecision', target: 'reading' },
      after: { backoff: 'reading' },
      on: { save: beginAttempt, 'save.block': beginAttempt, sync: beginAttempt, changed: beginAttempt },
    },
  },
});
