import type { ActivationInput } from './base.js';
import { initialContext, type LicensingContext } from './context.js';
import type { ActivateEvent, LicensingEvent } from './events.js';
import { known, runtimeInput } from './known.js';
import { licensingSetup } from './setup.js';

const activated = ['recordActivation', 'adoptLink', 'saveActivation'] as const;

const license = licensingSetup.createStateConfig({
  description: 'May the user go on?',
  always: { actions: { type: 'publish', params: (): undefined => licensingMachine.root as never } },
  on: {
    'record.loaded': [
      { guard: 'isAboutOthers' },
      { guard: 'hasRecord', target: '.known', actions: 'takeRecord' },
      { target: '.signedOut', actions: 'forget' },
    ],
    'activation.succeeded': [
      { guard: 'hasHungUp', target: '.known.offline.resting', actions: activated },
      { target: '.known.online', actions: activated },
    ],
    signOut: { target: '.signedOut', actions: ['forget', 'saveWish'] },
    close: '.closed',
  },
  initial: 'loading',
  states: {
    loading: {
      id: 'loading',
      description: 'Reading the store. One that fails grants nothing, but what it gives later still counts.',
      tags: 'asking',
      on: {
        'record.loaded': { guard: 'needsConfiguredKey', target: 'known', actions: 'takeConfiguredKey' },
        'store.settled': [
          {
            guard: 'needsConfiguredKey',
            target: 'known',
            actions: ['recordSettlement', 'takeConfiguredKey'],
          },
          { target: 'signedOut', actions: 'recordSettlement' },
        ],
      },
    },
    signedOut: {
      description: 'No key is remembered.',
      tags: 'signedOut',
      on: { 'problem.outdated': { actions: 'forgetProblem' } },
    },
    known,
    closed: { description: 'Nothing runs.', type: 'final', entry: 'publishClosed' },
  },
});

function activationInput({
  context,
  event,
}: {
  context: LicensingContext;
  event: LicensingEvent;
}): ActivationInput {
  const { type: kind, proof, timeout } = event as ActivateEvent;
  const { runtime, clientId, record } = context;
  return { runtime, kind, proof, timeout, clientId, present: record?.proof ?? null };
}

const onCall = (actions: readonly 'announceFailure'[]) =>
  ({
    activate: { target: 'trying', reenter: true, actions },
    signUp: { target: 'signingUp', reenter: true, actions },
    redeem: { target: 'redeeming', reenter: true, actions },
    close: { target: 'closed', actions },
  }) as const;

/** The last call counts. */
const underWay = {
  entry: 'beginActivation',
  invoke: { id: 'activation', src: 'activation', input: activationInput },
  on: {
    ...onCall(['announceFailure']),
    'activation.prepared': { actions: 'queueActivation' },
    'activation.succeeded': { target: 'idle', actions: 'announceSuccess' },
    'activation.failed': { target: 'idle', actions: ['learnFromFailure', 'announceFailure'] },
    'activate.cancel': { guard: 'isForThisActivation', target: 'idle', actions: 'announceFailure' },
    signOut: { target: 'idle', actions: 'announceFailure' },
  },
} as const;

const activation = licensingSetup.createStateConfig({
  description: 'A new key or account is tried beside the present one, on a link of its own.',
  initial: 'idle',
  states: {
    idle: { description: 'None is being tried.', on: onCall([]) },
    trying: { ...underWay, description: 'Presenting a key, or signing in.' },
    signingUp: { ...underWay, description: 'Creating an account, and signing in to it.' },
    redeeming: {
      ...underWay,
      description: 'Adding a key to the present account.',
      always: { guard: 'hasLostAccount', target: 'idle', actions: 'announceFailure' },
    },
    closed: { description: 'Nothing runs.', type: 'final' },
  },
});

const loadWhenNeeded = { guard: 'needsEngine', target: 'loading' } as const;

const engine = licensingSetup.createStateConfig({
  description: 'The code that connects, which a returning user does not wait for.',
  on: { close: '.closed' },
  initial: 'unloaded',
  states: {
    unloaded: { description: 'There has been nothing to dial.', always: loadWhenNeeded },
    loading: {
      description: 'Importing the link and session charts.',
      invoke: {
        id: 'engine',
        src: 'engine',
        input: runtimeInput,
        onDone: { actions: 'startEngine' },
        onError: { target: 'failed', actions: 'reportEngineFailure' },
      },
      on: { 'engine.started': 'ready' },
    },
    ready: {
      description: 'Each check and each activation goes to a link chart.',
      always: [
        { guard: 'isCheckReady', actions: 'sendCheck' },
        { guard: 'isActivationReady', actions: 'sendActivation' },
      ],
    },
    failed: { description: 'The import failed. The next attempt repeats it.', always: loadWhenNeeded },
    closed: { description: 'Nothing runs.', type: 'final' },
  },
});

/**
 * The remembered license. This bare chart only names its actors, so it is safe to draw, to step and, with `traversalOf`, to
 * traverse; `createLicensingMachine` wires it to a store, a clock and the link chart.
 */
export const licensingMachine = licensingSetup.createMachine({
  id: 'licensing',
  description: 'The remembered license.',
  type: 'parallel',
  context: ({ input }) => initialContext(input),
  entry: 'equip',
  invoke: [
    {
      id: 'store',
      src: 'store',
      input: ({ context: { runtime, policy }, self }) => ({
        runtime,
        owner: self,
        hasCipher: !!policy.hasCipher,
      }),
    },
    { id: 'erasure', src: 'erasure', input: runtimeInput },
  ],
  on: {
    'store.started': { actions: 'expectStore' },
    'store.changed': { actions: 'followStore' },
    'store.settled': { actions: 'recordSettlement' },
    'store.wanted': { actions: 'readStore' },
    'link.blocked': { actions: 'saveBlock' },
    'leader.changed': { actions: 'followLeader' },
    fault: { actions: 'announceFault' },
  },
  states: { license, activation, engine },
});
