import { fromPromise, setup } from 'xstate';
import type { Fault } from './fault.js';
import type { Sealed } from './sealed.js';

export interface ErasureInput {
  readonly runtime: Sealed | null;
}

export interface ErasureEvent {
  readonly type: 'owner';
  /** The sign-in whose copies may stay, or null for nobody's. */
  readonly owner: string | null;
}

export interface ErasureContext extends ErasureInput, Pick<ErasureEvent, 'owner'> {
  readonly hasFailed: boolean;
}

/** A virus scanner or another tab lets go within seconds, and a cache that stays broken costs little at this pace. */
const RETRY_DELAY = 30_000;

const base = setup({
  types: {
    context: {} as ErasureContext,
    events: {} as ErasureEvent,
    input: {} as ErasureInput,
    tags: {} as 'busy',
  },
  actors: { erase: fromPromise<void, ErasureContext>(async () => {}) },
  delays: { retryDelay: RETRY_DELAY },
});

/** Licensing names the owner at each start too, which finishes the work of a process that was killed. */
export const erasureMachine = base
  .extend({
    actions: {
      recordOwner: base.assign({ owner: ({ event }) => event.owner }),
      reportFirstFailure: base.enqueueActions(({ context, event, enqueue }) => {
        const { error } = event as unknown as { error: Fault };
        if (!context.hasFailed) enqueue.sendParent({ type: 'fault', error });
        enqueue.assign({ hasFailed: true });
      }),
    },
  })
  .createMachine({
    id: 'erasure',
    description: 'Erases the copies of variables and files of everyone but the present user.',
    context: ({ input }) => ({ runtime: input.runtime, owner: null, hasFailed: false }),
    on: { owner: { target: '.erasing', actions: 'recordOwner' } },
    initial: 'idle',
    states: {
      idle: { description: 'Nothing is known to need erasing.' },
      erasing: {
        description: 'Lists the cache and deletes.',
        tags: 'busy',
        invoke: {
          id: 'erase',
          src: 'erase',
          input: ({ context }) => context,
          onDone: 'idle',
          onError: { target: 'waiting', actions: 'reportFirstFailure' },
        },
        after: { retryDelay: 'waiting' },
      },
      waiting: { description: 'The cache failed or did not answer.', after: { retryDelay: 'erasing' } },
    },
  });
