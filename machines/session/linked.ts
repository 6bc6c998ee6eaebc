import type { ActorInput } from './base.js';
import type { SessionContext } from './context.js';
import { sessionSetup } from './setup.js';

export function runtimeInput({ context }: { context: SessionContext }): ActorInput {
  return { runtime: context.runtime };
}

/** Wherever there is a user to ask about. */
const onQuestion = {
  'entitlement.doubted': { actions: ['doubtEntitlement', 'askServer'] },
  'question.due': { actions: 'askServer' },
} as const;

const connected = sessionSetup.createStateConfig({
  id: 'connected',
  description: "The socket is open and the application's calls go out.",
  tags: ['connected', 'ready'],
  entry: 'recordWorkingLink',
  invoke: { id: 'heartbeat', src: 'heartbeat', input: runtimeInput },
  after: { stableStretch: { actions: 'resetAttempts' } },
  initial: 'awaitingInit',
  states: {
    awaitingInit: {
      id: 'awaitingInit',
      description: 'Initialize must succeed within 15 s. A refusal does not restart the timer.',
      entry: ['lapseEntitlement', 'reviewCalls'],
      after: { initDeadline: { target: '#closed', actions: 'recordInitDeadline' } },
      on: { 'server.initialized': { target: 'initialized', actions: 'recordApp' } },
    },
    initialized: {
      description: 'The server knows the application, but not the user.',
      tags: 'initialized',
      entry: ['lapseEntitlement', 'reviewCalls'],
      on: {
        'server.authorized': { target: 'authorized', actions: ['keepProof', 'authorize'] },
        'server.loggedOut': { actions: 'deauthorize' },
        'pause.confirmed': { actions: 'deny' },
      },
    },
    authorized: {
      description:
        'The server accepted a license or an account. The entitlement chart says if it still holds.',
      tags: ['initialized', 'authorized'],
      entry: 'reviewCalls',
      on: {
        'server.loggedOut': { target: 'initialized', actions: 'deauthorize' },
        'server.deauthorized': { target: 'initialized', actions: 'deauthorize' },
        ...onQuestion,
      },
    },
  },
});

const restoring = sessionSetup.createStateConfig({
  id: 'restoring',
  description: 'A new session is brought to where the old one stood, while calls wait.',
  tags: ['connected', 'recovering'],
  invoke: { id: 'replay', src: 'replay', input: runtimeInput },
  initial: 'awaitingInit',
  states: {
    awaitingInit: {
      description: 'Initializing again.',
      after: { initDeadline: { actions: 'giveUpLink' } },
      on: { 'server.initialized': { target: 'initialized', actions: 'recordApp' } },
    },
    initialized: {
      description: 'Authorizing again, unless the user logged out or was revoked.',
      tags: 'initialized',
      on: {
        'server.authorized': { target: 'authorized', actions: 'authorize' },
        'server.deauthorized': { actions: 'deauthorize' },
        'replay.done': { target: '#connected.initialized', actions: 'notifyStartedOver' },
      },
    },
    authorized: {
      description: 'Subscribing again.',
      tags: ['initialized', 'authorized'],
      on: {
        'server.deauthorized': { target: 'initialized', actions: 'deauthorize' },
        ...onQuestion,
        'replay.done': { target: '#connected.authorized', actions: 'notifyStartedOver' },
      },
    },
  },
});

/** The states that hold a socket. Leaving them tears it down, and nothing else does. */
export const linked = sessionSetup.createStateConfig({
  description: 'Holds the one socket. Leaving this group tears it down.',
  invoke: [
    { id: 'verifier', src: 'verifier', input: runtimeInput },
    {
      id: 'socket',
      src: 'socket',
      input: ({ context: { runtime, node, timeout } }) => ({ runtime, node, timeout }),
    },
  ],
  on: {
    shutdown: { target: '.shuttingDown', actions: 'beginShutdown' },
    'link.lost': [
      { guard: 'mayResume', target: '#backingOff', actions: 'recordError' },
      { guard: 'mayRedial', target: '#backingOff', actions: ['recordError', 'abandonSession'] },
      { target: '#closed', actions: 'recordError' },
    ],
    'socket.closed': [
      { guard: 'mayStartOver', target: '#backingOff', actions: ['recordError', 'abandonSession'] },
      { target: '#closed', actions: 'recordError' },
    ],
    'link.failed': { target: '#closed', actions: 'recordError' },
    'server.confirmed': { guard: 'hasPrincipal', actions: 'confirm' },
    'server.denied': { guard: 'hasUser', actions: 'deny' },
    'server.unpaused': { guard: 'hasUser', actions: 'unpause' },
    'question.failed': { actions: ['doubtEntitlement', 'notifyError'] },
    'server.subscribed': { actions: 'recordSubscription' },
    'server.panel': { actions: 'notifyPanel' },
  },
  initial: 'connecting',
  states: {
    connecting: {
      description: 'Dialling for a new session.',
      tags: 'dialing',
      on: {
        'socket.opened': [
          { guard: 'hasIdentity', target: 'restoring', actions: ['abandonSession', 'keepResumeId'] },
          {
            guard: 'isRedial',
            target: 'connected',
            actions: ['abandonSession', 'keepResumeId', 'notifyStartedOver'],
          },
          { target: 'connected', actions: 'keepResumeId' },
        ],
        'outcome.unknown': { actions: 'abandonSession' },
        shutdown: { target: '#closed', actions: 'beginShutdown' },
      },
    },
    resuming: {
      description: "Dialling the same node with the Resume-Id. Only a packet's reply proves that it worked.",
      tags: ['dialing', 'recovering'],
      on: {
        'socket.opened': { actions: ['keepResumeId', 'reviewCalls', 'askServer'] },
        'server.answered': [
          { guard: 'hasPrincipal', target: 'connected.authorized', actions: 'notifyResumed' },
          { target: 'connected.initialized', actions: 'notifyResumed' },
        ],
        'server.authorized': { actions: ['keepProof', 'authorize'] },
        'server.loggedOut': { actions: 'deauthorize' },
        'server.deauthorized': { guard: 'hasPrincipal', actions: 'deauthorize' },
        ...onQuestion,
        'socket.closed': { guard: 'isResumeRefusal', target: '#balancerLookup', actions: 'abandonSession' },
        'link.lost': { guard: 'nodeSeemsDead', target: '#balancerLookup', actions: 'recordError' },
        'outcome.unknown': { target: '#balancerLookup', actions: 'abandonSession' },
      },
    },
    restoring,
    connected,
    shuttingDown: {
      description: "Our close frame is out; waiting for the server's.",
      tags: 'down',
      entry: ['endCalls', 'endEntitlement', 'closeSocket'],
      after: { closeDeadline: { target: '#closed', actions: 'recordCloseDeadline' } },
      on: {
        'socket.closed': '#closed',
        'link.lost': { target: '#closed', actions: 'recordError' },
        connect: { target: '#closed', actions: 'repeatEvent' },
        resume: { target: '#closed', actions: 'repeatEvent' },
        shutdown: {},
      },
    },
  },
});
