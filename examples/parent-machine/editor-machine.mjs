import { callEvent, isResultOf, signInEvents } from 'blazeauth-session';
import { assign, enqueueActions, sendTo, setup } from 'xstate';

/** An application's own chart. The session lives exactly as long as `signedIn` does. */
export function createEditorMachine(session, identity) {
  return setup({
    actors: { session },
    guards: {
      isPro: ({ event: { entitlement } }) =>
        entitlement.status === 'valid' && entitlement.levels.includes('pro'),
      isGreeting: ({ event }) => isResultOf(event, 'getVariable'),
    },
    actions: {
      // The key comes sealed, so that an inspector of this chart does not see it either.
      signIn: enqueueActions(({ event, enqueue }) => {
        const events = signInEvents({ ...identity, license: event.license.reveal() });
        for (const each of events) enqueue.sendTo('session', each);
      }),
      askForGreeting: sendTo('session', callEvent('getVariable', ['motd'])),
      showGreeting: assign({ note: ({ event }) => event.result.reveal() }),
      showError: assign({ note: ({ event: { error } }) => error?.statusName ?? error?.code }),
      showReason: assign({ note: ({ event }) => event.entitlement.reason }),
      clearNote: assign({ note: undefined }),
    },
  }).createMachine({
    id: 'editor',
    context: { note: undefined },
    initial: 'signedOut',
    states: {
      signedOut: { on: { 'key.entered': 'signedIn' } },
      signedIn: {
        invoke: { id: 'session', src: 'session', input: ({ self }) => ({ listener: self }) },
        entry: ['clearNote', 'signIn'],
        on: {
          'session.entitlement': [
            { guard: 'isPro', target: '.unlocked', actions: 'clearNote' },
            { target: '.locked', actions: 'showReason' },
          ],
          'session.shutdown': { target: 'signedOut', actions: 'showError' },
        },
        initial: 'checking',
        states: {
          checking: { on: { 'call.rejected': { target: '#editor.signedOut', actions: 'showError' } } },
          unlocked: {
            entry: 'askForGreeting',
            on: { 'call.resolved': { guard: 'isGreeting', actions: 'showGreeting' } },
          },
          locked: {},
        },
      },
    },
  });
}
