import { initialContext } from './context.js';
import { linked, runtimeInput } from './linked.js';
import { sessionSetup } from './setup.js';

const onStart = {
  connect: { target: 'balancerLookup', actions: 'beginLifecycle' },
  resume: {
    target: 'linked.resuming',
    actions: ['beginLifecycle', 'inheritSession', 'deny', 'avoidUsedIds'],
  },
} as const;

const redial = [
  { guard: 'canResume', target: 'linked.resuming', actions: 'aimAtOldNode' },
  { target: 'balancerLookup' },
] as const;

/**
 * The connection's lifecycle. This bare chart only names its actors, so it is safe to draw, to step and, with
 * `traversalOf`, to traverse; `createSessionMachine` wires it to the network.
 */
export const sessionMachine = sessionSetup.createMachine({
  id: 'session',
  description: "The connection's lifecycle.",
  context: ({ input }) => initialContext(input),
  entry: 'equip',
  invoke: [
    { id: 'dispatch', src: 'dispatch', input: runtimeInput },
    {
      id: 'entitlement',
      src: 'entitlement',
      input: ({ context, self }) => ({ runtime: context.runtime, owner: self, grace: context.policy.grace }),
    },
  ],
  on: {
    call: { actions: 'forwardCall' },
    'call.settled': { actions: 'notifyOutcome' },
    'logout.requested': { actions: ['forgetProof', 'endEntitlement'] },
    'entitlement.changed': { actions: ['recordEntitlement', 'notifyEntitlement'] },
    fault: { actions: 'notifyError' },
  },
  initial: 'idle',
  states: {
    idle: {
      description: 'Nothing has happened yet.',
      tags: 'down',
      on: { ...onStart, shutdown: 'closed' },
    },
    balancerLookup: {
      id: 'balancerLookup',
      description: 'Asking the balancer for a node. A fixed endpoint passes straight through.',
      tags: 'dialing',
      always: { guard: 'hasFixedEndpoint', target: 'linked', actions: 'aimAtFixedEndpoint' },
      invoke: {
        id: 'lookup',
        src: 'lookup',
        input: ({ context: { runtime, timeout } }) => ({ runtime, timeout }),
        onDone: { target: 'linked', actions: 'aimAtLookupResult' },
        onError: [
          { guard: 'mayLookUpAgain', target: 'backingOff', actions: 'recordError' },
          { target: 'closed', actions: 'recordError' },
        ],
      },
      on: {
        shutdown: { target: 'closed', actions: 'beginShutdown' },
        'outcome.unknown': { actions: 'abandonSession' },
      },
    },
    linked,
    backingOff: {
      id: 'backingOff',
      description: 'Waiting to redial, a little longer each time.',
      tags: 'recovering',
      entry: ['countAttempt', 'startGrace', 'notifyReconnecting'],
      invoke: { id: 'network', src: 'network', input: runtimeInput },
      after: { backoff: redial },
      on: {
        'network.online': [{ guard: 'isRateLimited' }, ...redial],
        'outcome.unknown': { actions: 'abandonSession' },
        shutdown: { target: 'closed', actions: 'beginShutdown' },
      },
    },
    closed: {
      id: 'closed',
      description: 'Nothing is open or scheduled. The session can connect again.',
      tags: 'down',
      entry: ['endCalls', 'endEntitlement', 'forgetLifecycle', 'notifyShutdown'],
      on: onStart,
    },
  },
});
