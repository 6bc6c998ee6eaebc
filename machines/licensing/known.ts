import type { CheckInput, LicensingActorInput, RetryInput } from './base.js';
import type { KnownContext, LicensingContext } from './context.js';
import type { LicensingEvent } from './events.js';
import { licensingSetup } from './setup.js';
import { lastAttemptTime, scheduleOf } from './standing.js';

type Scope = { readonly context: LicensingContext; readonly event: LicensingEvent };

export function runtimeInput({ context }: Scope): LicensingActorInput {
  return { runtime: context.runtime };
}

function checkInput({ context: { runtime, record, clientId }, event }: Scope): CheckInput {
  // After a reset the server binds the license anew, and that must be to the stored id.
  const mayBeUnbound = record?.isUnconfirmed || record?.verdict?.retry === 'never';
  const boundId = mayBeUnbound ? undefined : record?.clientId;
  return { runtime, boundId, clientId, isDemanded: event.type === 'refresh' };
}

function retryInput({ context }: Scope): RetryInput {
  const { runtime, link, attempt, record } = context as KnownContext;
  const latest = record.verdict ? 0 : lastAttemptTime(context as KnownContext);
  return { runtime, attempt: link ? null : attempt, latest };
}

const asking = {
  tags: 'asking',
  invoke: { id: 'check', src: 'check', input: checkInput },
  exit: 'dropCheck',
} as const;

const askingOrFollowing = {
  ...asking,
  always: { guard: 'shouldFollowInstead', target: '#following' },
} as const;

const onPrepared = { 'check.prepared': { actions: ['queueCheck', 'readStore'] } } as const;

const onDemand = {
  refresh: 'asking',
  'session.wanted': { target: 'asking', actions: 'recordSessionUse' },
} as const;

const waiting = {
  description: 'The link, or a timer while there is none, says when to ask again.',
  entry: ['countAttempt', 'awaitRetry'],
  invoke: { id: 'retry', src: 'retry', input: retryInput },
  always: { guard: 'canFollow', target: '#following' },
  on: {
    ...onDemand,
    retry: 'asking',
    wake: { guard: 'mayCutWaitShort', target: 'asking' },
    // Timers may stand still while the device sleeps.
    tick: { guard: 'hasSlept', target: 'asking', actions: ['recordTime', 'save'] },
  },
} as const;

/** An attempt that gets no answer is repeated. */
const repeatLater = { target: '#locked.waiting', actions: 'recordOutage' } as const;

/** Another instance has heard the verdict again, so the attempt that is under way starts over. */
const restartAttempt = {
  guard: 'repeatsVerdict',
  reenter: true,
  actions: ['followRecord', 'awaitRetry'],
} as const;

const online = licensingSetup.createStateConfig({
  description: 'Active, on a connection that has stayed open since an authorization.',
  tags: ['active', 'online', 'listening'],
  on: {
    tick: [
      { guard: 'isUnbroken', actions: ['renew', 'save'] },
      { target: 'offline.asking', actions: ['recordTime', 'startGrace', 'save'] },
    ],
    'link.lost': {
      target: 'offline.waiting',
      actions: ['renew', 'recordTime', 'startGrace', 'recordOutage', 'endBorrowing', 'save'],
    },
    wake: { actions: 'askNow' },
  },
  initial: 'standing',
  states: {
    standing: {
      description: 'Each tick renews the allowance.',
      always: [
        { guard: 'mayHangUp', target: '#resting' },
        { guard: 'canFollowOpenConnection', target: '#following' },
      ],
      on: { refresh: 'asking' },
    },
    asking: { ...asking, description: 'Authorizing again.', on: onPrepared },
  },
});

const offline = licensingSetup.createStateConfig({
  description: 'Active, because the record allows it.',
  tags: 'active',
  always: { guard: 'isBarred', target: 'locked.asking' },
  initial: 'asking',
  states: {
    resting: {
      id: 'resting',
      description: 'The record is recent, so nothing is sent.',
      tags: 'dormant',
      entry: 'release',
      always: { guard: 'isSessionWanted', target: 'asking' },
      on: {
        tick: { guard: 'isRecheckDue', target: 'asking', actions: ['recordTime', 'save'] },
        refresh: 'asking',
      },
    },
    asking: {
      ...askingOrFollowing,
      description: 'Authorizing in the background.',
      on: { ...onPrepared, 'link.lost': { target: 'waiting', actions: ['recordOutage', 'endBorrowing'] } },
    },
    waiting,
  },
});

const locked = licensingSetup.createStateConfig({
  id: 'locked',
  description: 'A verdict stands, or the allowance is over.',
  tags: 'locked',
  entry: 'endBorrowing',
  always: { guard: 'isAllowed', target: 'offline' },
  on: { 'record.loaded': { guard: 'bringsApproval', target: '.asking', actions: 'followRecord' } },
  initial: 'waiting',
  states: {
    waiting,
    asking: {
      ...askingOrFollowing,
      description: 'Authorizing again.',
      on: {
        ...onPrepared,
        'link.lost': [{ guard: 'isFinal', target: 'halted', actions: 'recordOutage' }, repeatLater],
        'record.loaded': { ...restartAttempt, target: 'asking' },
      },
    },
    listening: {
      description: 'Paused or expired, on a connection that will find the unpause or the renewal.',
      tags: 'listening',
      always: { guard: 'canFollowOpenConnection', target: '#following' },
      on: {
        'link.lost': { target: 'waiting', actions: 'recordOutage' },
        refresh: 'asking',
        wake: { actions: 'askNow' },
      },
    },
    halted: {
      description: 'Only the application may ask again.',
      tags: 'dormant',
      entry: 'hangUp',
      on: { refresh: 'asking' },
    },
  },
});

const following = licensingSetup.createStateConfig({
  id: 'following',
  description: 'Another tab connects, and its verdicts come through the record.',
  tags: 'following',
  entry: ['release', 'forgetProblem'],
  on: {
    // The tab that connects keeps the record up to date.
    tick: { actions: 'recordTime' },
    refresh: 'offline.asking',
    wake: { actions: 'askLeader' },
  },
  initial: 'offline',
  states: {
    online: {
      description: 'Active, and that tab is connected.',
      tags: ['active', 'online', 'listening'],
      always: [
        { guard: 'cannotFollow', target: '#known.offline' },
        { guard: 'isLeaderOffline', target: 'offline' },
      ],
    },
    offline: {
      description: 'Active, while that tab tries to connect.',
      tags: 'active',
      always: [
        { guard: 'cannotFollow', target: '#known.offline' },
        { guard: 'isBarred', target: 'locked' },
        { guard: 'isLeaderOnline', target: 'online' },
      ],
    },
    locked: {
      description: 'Locked, while that tab waits for a change.',
      tags: 'locked',
      always: [
        { guard: 'cannotFollow', target: '#known.offline' },
        { guard: 'isAllowed', target: 'offline' },
      ],
    },
  },
});

/** The states that have a user. Each user gets one link, which leaving the group stops. */
export const known = licensingSetup.createStateConfig({
  id: 'known',
  description: 'A key is remembered.',
  exit: 'stopLink',
  invoke: [
    {
      id: 'session',
      src: 'session',
      input: ({ context: { runtime }, event }) => ({ runtime, link: 'link' in event ? event.link : null }),
    },
    {
      id: 'ticker',
      src: 'ticker',
      input: ({ context }) => ({
        runtime: context.runtime,
        schedule: scheduleOf(context as KnownContext, false),
      }),
    },
    { id: 'page', src: 'page', input: runtimeInput },
  ],
  on: {
    'record.loaded': [
      { guard: 'bringsHaltingVerdict', target: '.locked.halted', actions: 'followRecord' },
      { guard: 'bringsVerdict', target: '.locked', actions: 'followRecord' },
      { guard: 'isSameUser', actions: 'followRecord' },
    ],
    'server.vouched': [
      { guard: 'hasHungUp', target: '.offline.resting', actions: 'recordAndSaveApproval' },
      { target: '.online', actions: 'recordAndSaveApproval' },
    ],
    'server.narrowed': { actions: ['recordTerms', 'save'] },
    'server.published': { actions: ['recordApp', 'save'] },
    'server.refused': [
      { guard: 'awaitsNews', target: '.locked.listening', actions: ['recordVerdict', 'saveVerdict'] },
      { guard: 'isHalting', target: '.locked.halted', actions: ['recordVerdict', 'saveVerdict'] },
      { target: '.locked', actions: ['recordVerdict', 'saveVerdict'] },
    ],
    'link.lost': { actions: 'recordOutage' },
    'link.unused': { actions: 'endBorrowing' },
    'session.wanted': { actions: 'recordSessionUse' },
    tick: { actions: ['recordTime', 'save'] },
  },
  initial: 'judging',
  states: {
    judging: {
      description: 'What does the record allow?',
      entry: 'recordStart',
      always: [
        { guard: 'isRecent', target: 'offline.resting' },
        { guard: 'isAllowed', target: 'offline' },
        { guard: 'isFinal', target: 'locked.halted' },
        { target: 'checking' },
      ],
    },
    checking: {
      ...askingOrFollowing,
      description: 'The first attempt decides.',
      on: {
        ...onPrepared,
        'link.lost': repeatLater,
        'record.loaded': { ...restartAttempt, target: 'checking' },
      },
    },
    online,
    offline,
    locked,
    following,
  },
});
