// The storage chart runs inside licensing, so the moves are judged by its promises, its snapshot and the stored text.
import { setImmediate } from 'node:timers/promises';
import { PROOFS } from '../licensing/disk.js';
import { verdictOf } from '../licensing/rules.js';
import { LicensingScene, TIMEOUT } from '../licensing/scene.js';
import { themesOf } from '../rig/themes.js';
import {
  answerLate,
  attempt,
  decide,
  FAULTS,
  firstWorld,
  recordOf,
  request,
  timeOut,
  view,
} from './rules.js';

const RESET = verdictOf('reset');
const LATE_ANSWER = 'the slow call answers, and the fault ends';

const hasStarted = ({ state }) => state;
const isActive = ({ ours }) => ours.user && !ours.verdict;

const start = (prepare, expect) => ({
  when: ({ state }) => !state,
  act: ({ disk, licensing }) => (prepare(disk), licensing.start()),
  expect: (world) => (expect(world), attempt(world)),
});

function storeSignIn(world, user, news = 'sign-in') {
  Object.assign(world, { stored: recordOf(user), form: null, news, isOpened: !user });
}

function wish(world, call, user) {
  Object.assign(world, { call, isCallTried: false });
  decide(world, 'wish', recordOf(user));
}

/** Where neither run could have seen the other's decision, no order is owed. */
const isOrderKnown = ({ state, hung, fault, news }) =>
  state && !news && fault !== 'the whole store fails' && (!hung || hung === 'write');

const moves = {
  'licensing starts with a record': start(
    (disk) => disk.signIn('first'),
    (world) => storeSignIn(world, 'first', 'record'),
  ),
  'licensing starts with none': start(
    () => {},
    () => {},
  ),
  'licensing starts with a damaged one': start(
    (disk) => (disk.text = '"series" of a text that was cut short'),
    (world) => ((world.form = 'damaged'), world.events.push('error invalid_state')),
  ),

  ...Object.fromEntries(
    Object.entries(FAULTS).map(([name, faults]) => [
      name,
      {
        when: ({ state, fault }) => !fault && (!state || state === 'idle'),
        act: ({ disk }) => (disk.faults = faults),
        expect: (world) => (world.fault = name),
      },
    ]),
  ),
  'the fault ends': {
    when: ({ state, fault }) => state === 'unavailable' && fault,
    act: ({ disk }) => (disk.faults = {}),
    expect: (world) => (world.fault = null),
  },
  [LATE_ANSWER]: {
    when: ({ hung, failures }) => hung && hung !== 'delete' && failures === 0,
    act: ({ disk }) => ((disk.faults = {}), disk.release()),
    expect: answerLate,
  },
  'the call reaches its time limit': {
    when: ({ hung }) => hung,
    expect: (world) => ((world.now += TIMEOUT), timeOut(world)),
  },
  'the retry is due': {
    when: ({ state }) => state === 'unavailable',
    act({ clock, disk }, { failures }) {
      clock.advance(Math.min(30_000, 500 * 2 ** failures) - 1);
      if (disk.calls.length > 0) throw new Error('The retry came early');
      clock.advance(1);
    },
    expect: attempt,
  },

  'the user signs out': {
    when: (world) => hasStarted(world) && !world.call,
    act: (scene) => scene.track('signOut', scene.licensing.signOut()),
    expect: (world) => wish(world, 'signOut', null),
  },
  'the user activates': {
    when: ({ isLoading, call, ours, stored }) =>
      !isLoading && !call && ![ours.user, stored.user].includes('typed'),
    async act(scene) {
      scene.track('activate', scene.licensing.activate(PROOFS.typed));
      await setImmediate();
      scene.approve(scene.trial);
    },
    expect: (world) => (world.wire.push('activate typed'), wish(world, 'activate', 'typed')),
  },
  'the server resets the license': {
    when: isActive,
    act: (scene) => scene.send({ type: 'server.refused', verdict: RESET, isListening: false, error: null }),
    expect(world) {
      // Only the user who was activated here has a link.
      if (world.ours.user === 'typed') world.wire.push('hangUp');
      decide(world, 'verdict', { ...world.ours, verdict: 'reset' });
    },
  },
  'the server takes the levels away': {
    when: (world) => isActive(world) && world.ours.levels.length > 0,
    act: (scene) => scene.send({ type: 'server.narrowed', terms: { levels: [], expiresAt: null } }),
    expect: (world) => ((world.ours = { ...world.ours, levels: [] }), request(world)),
  },
  'the server blocks the address': {
    when: ({ isLoading, block }) => !isLoading && !block,
    act: (scene) =>
      scene.send({ type: 'link.blocked', block: { at: scene.now(), duration: 1e5, slowdown: 4 } }),
    expect: (world) => ((world.block = 'unsaved'), request(world)),
  },
  'licensing looks at the store': {
    when: hasStarted,
    act: (scene) => scene.send({ type: 'store.wanted' }),
    expect: request,
  },

  'another run activates another key': {
    when: (world) => isOrderKnown(world) && ![world.ours.user, world.stored.user].includes('second'),
    act: ({ disk }) => disk.signIn('second'),
    expect: (world) => storeSignIn(world, 'second'),
  },
  'another run signs out': {
    when: (world) => isOrderKnown(world) && !world.form && world.stored.user,
    act: ({ disk }) => disk.signIn(null),
    expect: (world) => storeSignIn(world, null),
  },
  'another run stores a reset': {
    when: (world) => isOrderKnown(world) && isActive(world) && !world.decision && !world.form,
    act: ({ disk }) => disk.decide(RESET),
    expect: (world) =>
      Object.assign(world, { stored: { ...world.stored, verdict: 'reset' }, news: 'verdict' }),
  },
  'the store announces a change': {
    when: hasStarted,
    act: ({ disk }) => disk.notify(),
    expect: request,
  },
};

const countingCalls = ([name, { expect, ...move }]) => [
  name,
  { ...move, expect: (world) => expect(Object.assign(world, { calls: [] })) },
];

const theme = themesOf({
  subjects: ['storage', 'licensing'],
  start: LicensingScene.start,
  world: firstWorld,
  key: (world) =>
    Object.keys(firstWorld).map((name) => (name === 'failures' ? world[name] > 0 : world[name])),
  context: ({ state, fault, decision, news }) => [state, fault, decision, news],
  view,
  /** What was asked for while a call hung must still be done, and each failure lengthens the wait. */
  ending(world, move) {
    if (world.isOutdated && moves[LATE_ANSWER].when(world)) move(LATE_ANSWER);
    else if (world.state === 'unavailable') move('the retry is due');
  },
  moves: Object.fromEntries(Object.entries(moves).map(countingCalls)),
});

const RECOVERY = 'fault ends|time limit|retry';
const matching = (...parts) => new RegExp([...parts, RECOVERY].join('|'));

export const storageModels = [
  theme('decisions and a failing store', matching('with a record|the user|resets', ...Object.keys(FAULTS))),
  theme(
    'routine saves and a failing store',
    matching(
      'with a record|takes the levels|blocks|looks|announces|reading (fails$|hangs)|keychain|^writing hangs|full$',
    ),
  ),
  theme(
    'a store that another run shares',
    matching(
      'with a record|the user signs|resets|another run|announces|reading (fails$|hangs)|keychain|^writing hangs|full$',
    ),
  ),
  theme('an empty or damaged store', /with none|damaged|the user|looks|announces/),
];
