import { assign, forwardTo, setup } from 'xstate';

/** An application's own chart. Licensing runs for as long as it does, and its snapshots choose the screen. */
export function createAppMachine(licensing) {
  return setup({
    actors: { licensing },
    guards: {
      isActive: ({ event }) => event.snapshot.status === 'active',
      isLocked: ({ event }) => event.snapshot.status === 'locked',
      isSignedOut: ({ event }) => event.snapshot.status === 'signedOut',
    },
    actions: {
      tellLicensing: forwardTo('licensing'),
      showState: assign({ note: ({ event: { snapshot } }) => snapshot.reason ?? snapshot.problem?.kind }),
      showRefusal: assign({ note: ({ event }) => event.error?.statusName }),
    },
  }).createMachine({
    id: 'app',
    context: { note: undefined },
    invoke: { id: 'licensing', src: 'licensing', input: ({ self }) => ({ listener: self }) },
    on: {
      activate: { actions: 'tellLicensing' },
      signOut: { actions: 'tellLicensing' },
      'licensing.snapshot': [
        { guard: 'isActive', target: '.editing', actions: 'showState' },
        { guard: 'isLocked', target: '.locked', actions: 'showState' },
        { guard: 'isSignedOut', target: '.askingForKey', actions: 'showState' },
        { target: '.starting' },
      ],
    },
    initial: 'starting',
    states: {
      starting: {},
      askingForKey: { on: { 'licensing.activation': { actions: 'showRefusal' } } },
      editing: {},
      locked: {},
    },
  });
}
