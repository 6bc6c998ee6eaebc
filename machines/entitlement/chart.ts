import { entitlementSetup, type AlarmInput, type EntitlementContext } from './setup.js';
import { noEntitlement, noTerms } from './terms.js';

/** An OK from the server. It enters its target afresh, so that the alarms follow the new terms. */
const onOk = [
  { guard: 'isEntitling', target: 'valid', reenter: true, actions: 'recordGrant' },
  { target: 'expired', reenter: true, actions: ['recordGrant', 'recordExpiry'] },
] as const;

const toPaused = { target: 'paused', actions: 'recordDenial' } as const;
const toExpired = { target: 'expired', actions: ['useUpTime', 'recordDenial'] } as const;
const toRevoked = { target: 'revoked', actions: 'recordDenial' } as const;

/** An account that needs no license outlives its time. An answer that says so vouches for it, and an event does not. */
const onTimeRanOut = (publish: 'publishNone' | 'publishValid') =>
  [
    { guard: 'vouchesWithoutTime', target: 'valid', reenter: true, actions: 'useUpTime' },
    { guard: 'needsNoLicense', actions: ['useUpTime', publish] },
    toExpired,
  ] as const;

const askAlarm = {
  id: 'askAlarm',
  src: 'alarm',
  input: ({ context }: { context: EntitlementContext }): AlarmInput => ({
    runtime: context.runtime,
    event: 'alarm.ask',
    when: { at: context.terms.askAt },
  }),
} as const;

const onAskAlarm = { actions: ['recordAsked', 'askServer'] } as const;

/** Where nothing stands against the user, whatever the server says is believed. */
const onAnyWord = {
  granted: onOk,
  confirmed: onOk,
  paused: toPaused,
  expired: toExpired,
  revoked: toRevoked,
} as const;

/** Answers "may this user go on right now?". Only `valid` means yes. */
export const entitlementMachine = entitlementSetup.createMachine({
  id: 'entitlement',
  description: 'May this user go on right now? Only valid means yes.',
  context: ({ input }) => ({
    runtime: input?.runtime ?? null,
    owner: input?.owner ?? null,
    grace: input?.grace ?? 0,
    terms: noTerms,
    denial: null,
    published: noEntitlement,
  }),
  initial: 'none',
  on: {
    ended: { target: '.none', actions: 'forget' },
    overruled: [
      { guard: 'isPause', target: '.paused', actions: ['recordGrant', 'recordDenial'] },
      { target: '.revoked', actions: ['recordGrant', 'recordDenial'] },
    ],
  },
  states: {
    none: {
      description: 'Nobody is authorized, or the server has not vouched for longer than the grace.',
      entry: 'publishNone',
      on: { ...onAnyWord, timeRanOut: onTimeRanOut('publishNone') },
    },
    valid: {
      description: 'The user may go on.',
      entry: ['clearDenial', 'publishValid'],
      invoke: [
        askAlarm,
        {
          id: 'expiryAlarm',
          src: 'alarm',
          input: ({ context }) => ({
            runtime: context.runtime,
            event: 'alarm.expiry',
            when: { at: context.terms.validUntil },
          }),
        },
      ],
      on: {
        ...onAnyWord,
        timeRanOut: onTimeRanOut('publishValid'),
        narrowed: [
          { guard: 'isEntitling', actions: ['keepCommonLevels', 'publishValid'] },
          { target: 'expired', actions: ['recordGrant', 'recordExpiry'] },
        ],
        lapsed: { target: 'none', actions: 'forget' },
        'alarm.ask': onAskAlarm,
        'alarm.expiry': [
          { guard: 'needsNoLicense', actions: ['useUpTime', 'publishValid', 'askServer'] },
          { target: 'expired', actions: ['useUpTime', 'recordExpiry', 'askServer'] },
        ],
      },
      initial: 'vouched',
      states: {
        vouched: {
          description: 'The server has said so, over a link that still stands.',
          on: { 'link.lost': 'inGrace', doubted: 'inGrace' },
        },
        inGrace: {
          description:
            "The link broke, or a doubt is unanswered. The server's last word holds for the grace.",
          invoke: {
            id: 'graceAlarm',
            src: 'alarm',
            input: ({ context }) => ({
              runtime: context.runtime,
              event: 'alarm.grace',
              when: { after: context.grace },
            }),
          },
          on: { 'alarm.grace': { target: '#entitlement.none', actions: 'recordOffline' } },
        },
      },
    },
    paused: {
      description: 'The vendor paused the license. A server that hides pauses cannot lift one with an OK.',
      entry: 'publishPaused',
      on: {
        granted: onOk,
        confirmed: [
          { guard: 'liftsPause', target: 'valid', actions: 'recordGrant' },
          { actions: ['recordGrant', 'publishPaused'] },
        ],
        unpaused: [
          { guard: 'lacksTerms', target: 'none', actions: ['forget', 'askServer'] },
          { guard: 'hasTimeLeft', target: 'valid', actions: 'askServer' },
          { target: 'expired', actions: ['recordExpiry', 'askServer'] },
        ],
        timeRanOut: [
          { guard: 'isPauseAskable', target: 'expired', actions: ['useUpTime', 'recordDenial'] },
          { actions: ['useUpTime', 'publishPaused'] },
        ],
        paused: { guard: 'isAnswer', actions: 'recordDenial' },
        expired: toExpired,
        revoked: toRevoked,
      },
    },
    expired: {
      description: 'No license time is left. An extension brings it back.',
      entry: 'publishExpired',
      invoke: askAlarm,
      on: { granted: onOk, confirmed: onOk, paused: toPaused, revoked: toRevoked, 'alarm.ask': onAskAlarm },
    },
    revoked: {
      description: 'The vendor withdrew the license. Only a new authorization counts.',
      entry: 'publishRevoked',
      on: {
        granted: onOk,
        confirmed: { guard: 'liftsRevocation', target: 'valid', actions: 'recordGrant' },
        revoked: { guard: 'isAskable', actions: 'recordDenial' },
      },
    },
  },
});
