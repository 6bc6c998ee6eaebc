import { defaultLinkPolicy, type LinkContext } from './context.js';
import { linkSetup } from './setup.js';

const input = ({ context }: { context: LinkContext }): LinkContext => context;

const fail = ['recordFailure', 'hangUpUnlessRedialling', 'reportFailure'] as const;
const reconnect = { target: '#link.reconnecting', actions: fail } as const;
const onFailure = [{ guard: 'isBlock', target: '#link.rateLimited', actions: fail }, reconnect] as const;

const refuseCheck = {
  guard: 'isBlocked',
  target: '#link.rateLimited',
  reenter: true,
  actions: ['recordCheck', 'refuseCheck', 'hangUpUnlessRedialling', 'reportFailure'],
} as const;

const onCheck = [refuseCheck, { target: '#link.open', actions: ['recordCheck', 'recordClientId'] }] as const;

/** Where no connection is open and no timer runs. */
const atRest = { check: onCheck, wait: { target: 'reconnecting', actions: 'countAttempt' } } as const;

/** The owner decides whether the key may still be presented, and answers `retry` with `check`. */
const askOwner = { target: 'idle', actions: 'reportRetry' } as const;

/** The part of a wait that only makes room for neighbours ends when the application calls the session. */
const waiting = {
  tags: 'waiting',
  invoke: { id: 'demand', src: 'demand', input },
  on: { check: onCheck, called: askOwner, release: 'closing' },
} as const;

const attempting = linkSetup.createStateConfig({
  description: 'One attempt, under one time limit.',
  tags: 'attempting',
  invoke: { id: 'limit', src: 'limit', input },
  on: {
    authorized: [
      { guard: 'staysOpen', target: 'live', actions: ['reportApproval', 'recordApproval'] },
      { target: '#link.closing', actions: ['reportApproval', 'recordApproval'] },
    ],
    confirmed: { actions: 'reportNarrowing' },
    overtaken: reconnect,
    wait: { target: '#link.reconnecting', actions: ['countAttempt', 'forgetRedial', 'hangUp'] },
  },
  initial: 'connecting',
  states: {
    connecting: {
      description: 'Dialling and initializing. A session that redials also authorizes by itself.',
      invoke: { id: 'connect', src: 'connect', input },
      on: {
        initialized: [
          { guard: 'isSignUp', target: 'creatingAccount' },
          { target: 'authorizing', actions: 'reportApp' },
        ],
      },
    },
    creatingAccount: {
      id: 'creatingAccount',
      description: 'Creating the account. If it exists, an earlier attempt may have made it.',
      invoke: { id: 'createAccount', src: 'createAccount', input },
      on: {
        'account.created': { target: 'authorizing', actions: 'recordAccount' },
        'account.refused': { target: 'authorizing', actions: 'recordAccount' },
      },
    },
    authorizing: {
      id: 'authorizing',
      description: 'Presenting the key or the credentials. Only this reveals a pause or a deletion.',
      invoke: { id: 'authorize', src: 'authorize', input },
      on: { 'device.refused': { target: '#link.open', reenter: true, actions: ['useOtherId', 'hangUp'] } },
    },
  },
});

const onConfirmed = { actions: ['reportApproval', 'recordApproval'] } as const;

const live = linkSetup.createStateConfig({
  description: 'Authorized and subscribed, so any verdict arrives at once.',
  tags: 'live',
  type: 'parallel',
  invoke: { id: 'usage', src: 'usage', input },
  on: {
    check: [refuseCheck, { target: 'attempting.authorizing', actions: 'recordCheck' }],
    revoked: reconnect,
    abandoned: onFailure,
    use: { actions: 'restartUsage' },
    unused: { actions: 'reportUnused' },
  },
  states: {
    news: {
      description: 'Whether good news on this connection counts.',
      on: { denied: { target: '.trusted', actions: ['recordFailure', 'reportFailure'] } },
      initial: 'trusted',
      states: {
        trusted: {
          description: 'The connection has heard all that the owner knows.',
          on: { confirmed: onConfirmed, wait: { target: 'overruled', actions: 'countAttempt' } },
        },
        overruled: {
          description: 'The owner holds a verdict that only a new authorization lifts.',
          after: { backoff: { target: 'overruled', reenter: true, actions: 'reportRetry' } },
          on: { confirmed: { actions: 'reportNarrowing' } },
        },
      },
    },
    heartbeat: {
      description: 'A question about the user finds a dead connection, a change of levels and a renewal.',
      initial: 'resting',
      states: {
        resting: {
          description: 'Waiting, and for longer after a block.',
          after: { heartbeat: 'questioning' },
          on: {
            ask: { guard: 'mayAskEarly', target: 'questioning' },
            denied: { target: 'resting', reenter: true },
            confirmed: { target: 'resting', reenter: true },
          },
        },
        questioning: {
          id: 'questioning',
          description: 'Waiting for the answer.',
          invoke: { id: 'question', src: 'question', input },
          on: { answered: { target: 'resting', actions: 'countDenial' } },
        },
      },
    },
  },
});

/**
 * One key's connection to the server. This bare chart only names its actors; licensing wires it to the session
 * chart when its engine loads.
 */
export const linkMachine = linkSetup.createMachine({
  id: 'link',
  description: "One key's connection to the server.",
  context: ({ input: given }) => ({
    runtime: given?.runtime ?? null,
    owner: given?.owner ?? null,
    policy: given?.policy ?? defaultLinkPolicy,
    proof: given?.proof ?? null,
    clientId: given?.clientId ?? '',
    trial: given?.trial ?? null,
    session: null,
    firstRefusal: null,
    staysOpen: true,
    block: null,
    now: 0,
    attempt: 0,
    failure: null,
    terms: null,
    account: null,
  }),
  invoke: { id: 'session', src: 'session' },
  on: { hangUp: { target: '.halted', actions: ['forgetRedial', 'hangUp'] } },
  initial: 'idle',
  states: {
    idle: { description: 'Waiting to be asked.', on: { ...atRest, release: 'closing' } },
    open: {
      description: 'The session is in use, and what it hears counts.',
      invoke: { id: 'watch', src: 'watch', input },
      on: {
        failed: onFailure,
        published: { actions: 'reportApp' },
        ranOut: { actions: 'reportNarrowing' },
        release: 'closing',
      },
      initial: 'attempting',
      states: { attempting, live },
    },
    reconnecting: {
      ...waiting,
      description: 'Waiting to try again, a little longer each time.',
      after: { backoff: askOwner },
    },
    rateLimited: {
      ...waiting,
      description: 'The server has blocked this address. Its clients return one by one afterwards.',
      after: { block: askOwner },
    },
    closing: {
      description: 'The connection is not needed, and is being closed.',
      entry: 'forgetRedial',
      invoke: { id: 'close', src: 'close', input },
      on: { ...atRest, closed: 'idle' },
    },
    halted: { description: 'The key must not be presented until the application asks.', on: atRest },
  },
});
