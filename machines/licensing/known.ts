import { licensingSetup, type LicensingActorInput, type LicensingContext } from './setup.js';

export function runtimeInput({ context }: { context: LicensingContext }): LicensingActorInput {
  return { runtime: context.runtime };
}

const asking = { tags: 'asking', invoke: { id: 'check', src: 'check', input: runtimeInput } } as const;

const waiting = {
  description: 'Waiting to ask again.',
  entry: 'countAttempt',
  invoke: { id: 'retry', src: 'retry', input: runtimeInput },
  on: { retry: 'asking', wake: 'asking', refresh: 'asking' },
} as const;

const online = licensingSetup.createStateConfig({
  description: 'Active, on a link that has stood since an authorization.',
  tags: ['active', 'online', 'listening'],
  on: {
    tick: [
      { guard: 'isUnbroken', actions: ['renew', 'save'] },
      { target: 'offline.asking', actions: ['recordTime', 'startGrace', 'save'] },
    ],
    'link.lost': {
      target: 'offline.waiting',
      actions: ['renew', 'recordTime', 'startGrace', 'recordOutage', 'save'],
    },
  },
  initial: 'standing',
  states: {
    standing: { description: 'Each tick renews the allowance.', on: { refresh: 'asking' } },
    asking: { ...asking, description: 'Authorizing again.' },
  },
});

const offline = licensingSetup.createStateConfig({
  description: 'Active, on the strength of the record.',
  tags: 'active',
  always: { guard: 'isBarred', target: 'locked.asking' },
  initial: 'asking',
  states: {
    resting: {
      description: 'The record is recent, so nothing is sent.',
      on: {
        tick: { guard: 'isRecheckDue', target: 'asking', actions: ['recordTime', 'save'] },
        refresh: 'asking',
      },
    },
    asking: {
      ...asking,
      description: 'Authorizing in the background.',
      on: { 'link.lost': { target: 'waiting', actions: 'recordOutage' } },
    },
    waiting,
  },
});

const locked = licensingSetup.createStateConfig({
  description: 'A verdict stands, or the allowance is over.',
  tags: 'locked',
  always: { guard: 'isAllowed', target: 'offline' },
  on: { 'record.loaded': { guard: 'bringsApproval', target: '.asking', actions: 'followRecord' } },
  initial: 'waiting',
  states: {
    waiting: { ...waiting, always: { guard: 'mayNotRetry', target: 'halted' } },
    asking: {
      ...asking,
      description: 'Authorizing again.',
      on: { 'link.lost': { target: 'waiting', actions: 'recordOutage' } },
    },
    listening: {
      description: 'Paused, on a link that will hear the unpause.',
      tags: 'listening',
      on: { 'link.lost': { target: 'waiting', actions: 'recordOutage' }, refresh: 'asking' },
    },
    halted: {
      description: 'Only the application may ask again.',
      entry: 'hangUp',
      on: { refresh: 'asking' },
    },
  },
});

/** The states that have a user. Each user gets one session, which leaving the group ends. */
export const known = licensingSetup.createStateConfig({
  description: 'A key is remembered.',
  invoke: [
    {
      id: 'session',
      src: 'session',
      input: ({ context: { runtime }, event }) => ({ runtime, link: 'link' in event ? event.link : null }),
    },
    { id: 'ticker', src: 'ticker', input: runtimeInput },
  ],
  on: {
    'record.loaded': [
      { guard: 'bringsVerdict', target: '.locked', actions: 'followRecord' },
      { guard: 'isSameUser', actions: 'followRecord' },
    ],
    'server.vouched': [
      { guard: 'isOvertaken', target: '.locked' },
      { target: '.online', actions: ['recordApproval', 'save'] },
    ],
    'server.narrowed': { actions: ['recordTerms', 'save'] },
    'server.refused': [
      { guard: 'awaitsUnpause', target: '.locked.listening', actions: ['recordVerdict', 'save'] },
      { target: '.locked', actions: ['recordVerdict', 'save'] },
    ],
    tick: { actions: ['recordTime', 'save'] },
  },
  initial: 'judging',
  states: {
    judging: {
      description: 'What does the record allow?',
      always: [
        { guard: 'isRecent', target: 'offline.resting' },
        { guard: 'isAllowed', target: 'offline' },
        { guard: 'isFinal', target: 'locked.halted' },
        { target: 'checking' },
      ],
    },
    checking: {
      ...asking,
      description: 'The first attempt decides.',
      on: { 'link.lost': { target: 'locked', actions: 'recordOutage' } },
    },
    online,
    offline,
    locked,
  },
});
