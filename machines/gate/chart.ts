import { assertEvent } from 'xstate';
import { gateSetup, initialContext, outcomeOf } from './setup.js';

/** Chooses what `<blazeauth-gate>` or `<blazeauth-account>` shows. One runs for each element. */
export const gateMachine = gateSetup.createMachine({
  id: 'gate',
  description:
    'Chooses between progress, the children and a card, and follows the calls that the user makes.',
  context: initialContext,
  initial: 'checking',
  always: { guard: 'isAnotherUser', actions: 'noteUser' },
  on: {
    facts: { actions: 'noteFacts' },
    detach: { target: '.checking', actions: 'forgetFacts' },
  },
  states: {
    checking: {
      description: 'It is not known yet whether the user is in.',
      always: [
        { guard: 'isOpen', target: 'open' },
        { guard: 'isShut', target: 'standingBy' },
      ],
    },
    open: {
      description: 'The children are shown.',
      always: { guard: 'isNotOpen', target: 'checking' },
      initial: 'quiet',
      states: {
        quiet: {
          description: 'A check may be about to succeed, so no warning is shown yet.',
          after: { quietTime: 'warning' },
        },
        warning: {
          description: 'Any warning that is due, and not dismissed, is shown.',
          on: {
            facts: { guard: 'isFirstWarningAProblem', target: 'quiet', actions: 'noteFacts' },
            dismiss: { actions: 'dismissWarnings' },
          },
        },
      },
    },
    standingBy: {
      description: 'Another gate of the page has the card, so this one shows a single line.',
      always: [
        { guard: 'isNotShut', target: 'checking' },
        { guard: 'isCardFree', target: 'card' },
      ],
      on: { claim: { actions: 'takeCard' } },
    },
    card: {
      description: 'A form, a lock or the account is shown.',
      entry: 'updateView',
      exit: ['forgetChoice', 'forgetOutcome'],
      always: [
        { guard: 'isOpen', target: 'open' },
        { guard: 'isCardTaken', target: 'standingBy' },
      ],
      on: { choose: { target: '.ready', actions: ['cancelCall', 'noteChoice', 'forgetOutcome'] } },
      initial: 'ready',
      states: {
        ready: {
          description: 'The card follows the facts, and takes a call.',
          always: [
            { guard: 'isCheckingWithNoForm', target: '#gate.checking' },
            { guard: 'isViewOutdated', target: '.idle', actions: 'updateView' },
          ],
          on: { call: { target: 'calling', actions: 'noteCall' } },
          initial: 'idle',
          states: {
            idle: { description: 'No error is shown.' },
            refused: {
              description: 'The error stays until the user changes a field or tries again.',
              on: { edit: { target: 'idle', actions: 'forgetOutcome' } },
            },
            unanswered: {
              description: 'The service may be back at any moment, so the error goes by itself.',
              after: { errorLifetime: { target: 'idle', actions: 'forgetOutcome' } },
              on: {
                facts: { guard: 'hasProblemGone', target: 'idle', actions: ['noteFacts', 'forgetOutcome'] },
              },
            },
          },
        },
        calling: {
          description:
            'The card stays as it is until the call ends. A slow check does not hold up a sign-out.',
          on: { call: { guard: 'isAnotherCall', target: 'calling', reenter: true, actions: 'noteCall' } },
          invoke: {
            src: 'call',
            input: ({ event }) => {
              assertEvent(event, 'call');
              return event;
            },
            onDone: [
              {
                guard: { type: 'isRefusal', params: outcomeOf },
                target: 'ready.refused',
                actions: { type: 'noteOutcome', params: outcomeOf },
              },
              {
                guard: { type: 'isOutage', params: outcomeOf },
                target: 'ready.unanswered',
                actions: { type: 'noteOutcome', params: outcomeOf },
              },
              { target: 'ready', actions: [{ type: 'noteOutcome', params: outcomeOf }, 'forgetChoice'] },
            ],
          },
        },
      },
    },
  },
});
