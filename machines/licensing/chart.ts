import { known, runtimeInput } from './known.js';
import { licensingSetup, type EventOf } from './setup.js';
import { defaultLicensingPolicy } from './standing.js';

const license = licensingSetup.createStateConfig({
  description: 'May the user go on?',
  on: {
    'record.loaded': [
      { guard: 'hasRecord', target: '.known', actions: 'takeRecord' },
      { target: '.signedOut', actions: 'forget' },
    ],
    'activation.succeeded': { target: '.known.online', actions: ['recordApproval', 'saveWish'] },
    signOut: { target: '.signedOut', actions: ['forget', 'saveWish'] },
    close: '.closed',
  },
  initial: 'loading',
  states: {
    loading: { description: 'Reading the store.', tags: 'asking' },
    signedOut: { description: 'No key is remembered.', tags: 'signedOut' },
    known,
    closed: { description: 'Nothing runs.', type: 'final' },
  },
});

const activation = licensingSetup.createStateConfig({
  description: 'A new key is tried beside the old one.',
  initial: 'idle',
  states: {
    idle: { description: 'None is being tried.', on: { activate: 'trying', close: 'closed' } },
    trying: {
      description: 'The last call counts.',
      entry: 'recordRef',
      invoke: {
        id: 'activation',
        src: 'activation',
        input: ({ context: { runtime }, event }) => ({ ...(event as EventOf<'activate'>), runtime }),
      },
      on: {
        'activation.succeeded': { target: 'idle', actions: 'announceSuccess' },
        'activation.failed': { target: 'idle', actions: 'announceFailure' },
        'activate.cancel': { target: 'idle', actions: 'announceFailure' },
        activate: { target: 'trying', reenter: true, actions: 'announceFailure' },
        signOut: { target: 'idle', actions: 'announceFailure' },
        close: { target: 'closed', actions: 'announceFailure' },
      },
    },
    closed: { description: 'Nothing runs.', type: 'final' },
  },
});

/**
 * The remembered license. This bare chart only names its actors, so it is safe to draw, traverse and step;
 * `createLicensingMachine` wires it to a store, a clock and the session chart.
 */
export const licensingMachine = licensingSetup.createMachine({
  id: 'licensing',
  description: 'The remembered license.',
  type: 'parallel',
  context: ({ input }) => ({
    runtime: null,
    policy: { ...defaultLicensingPolicy, ...input?.policy },
    record: null,
    now: 0,
    graceUntil: 0,
    attempt: 0,
    error: null,
    ref: undefined,
  }),
  entry: 'equip',
  invoke: { id: 'store', src: 'store', input: runtimeInput },
  on: { fault: { actions: 'announceFault' } },
  states: { license, activation },
});
