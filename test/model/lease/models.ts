// Which tab connects, written without the chart. When the election fails there must be two sockets, and never none.
import { themesOf } from '../rig/themes.js';
import { LeaseScene, US } from './scene.js';

const RENEWAL = 5_000;
const CLAIM = 300;

const firstWorld = {
  state: 'watching',
  /** Whether this tab is connected, or null while it has no need to be. */
  status: null,
  isHidden: false,
  /** The stored lease, and how many renewals its holder has missed. */
  holder: null,
  term: null,
  isOnline: null,
  missed: 0,
  /** The highest term that this tab has seen or written. */
  known: 0,
  leader: null,
};

const isHolding = ({ state }) => state === 'claiming' || state === 'leading';
const isRunning = ({ state }) => state !== 'suspended' && state !== 'stopped';

/** A hidden tab's timers may run once a minute, so hidden tabs give each other far longer. */
function rivalOf({ holder, missed, isHidden }) {
  return holder !== US && missed * RENEWAL < (isHidden ? 150_000 : 15_000) ? holder : null;
}

function write(world) {
  Object.assign(world, { holder: US, term: world.known, isOnline: world.status, missed: 0 });
  world.wire.push('write');
}

function release(world, state) {
  world.state = state;
  if (world.holder === US) Object.assign(world, { holder: null, term: null, isOnline: null });
}

/** The higher term wins, and between equal terms the higher name. */
function look(world) {
  if (!isRunning(world)) return;
  const rival = rivalOf(world);
  const isOutranked = rival && (world.term > world.known || (world.term === world.known && rival > US));
  if (isHolding(world) && !isOutranked) return write(world);
  world.known = Math.max(world.known, world.term ?? 0);
  if (rival || world.status === null) return void Object.assign(world, { state: 'watching', leader: rival });
  write(Object.assign(world, { state: 'claiming', known: world.known + 1 }));
}

const status = (isOnline) => ({
  when: (world) => world.status !== isOnline,
  act: ({ lease }) =>
    lease.send({
      type: 'status',
      status: isOnline === null ? null : { userId: US, isOnline, problem: null },
    }),
  expect(world) {
    world.status = isOnline;
    if (isOnline === null && isHolding(world)) release(world, 'watching');
    else look(world);
  },
});

const claim = (holder, ahead) => ({
  when: () => true,
  act: (scene, { known }) => scene.store(holder, known + ahead),
  expect: (world) =>
    look(Object.assign(world, { holder, term: world.known + ahead, isOnline: true, missed: 0 })),
});

const wait = (renewals, when) => ({
  when: (world) => world.state !== 'claiming' && when(world),
  expect(world) {
    for (let count = 0; count < renewals && world.state !== 'claiming'; count++) {
      world.now += RENEWAL;
      world.missed++;
      look(world);
    }
  },
});

const visibility = (isHidden) => ({
  when: (world) => world.isHidden !== isHidden,
  act: (scene) => ((scene.document.hidden = isHidden), scene.dispatch('visibilitychange')),
  expect: (world) => look(Object.assign(world, { isHidden })),
});

const moves = {
  'this tab begins to connect': status(false),
  'this tab is connected': status(true),
  'this tab needs no connection': status(null),
  'another tab takes the lease': claim('tab 1', 1),
  'a tab with a higher name claims the same term': claim('tab 9', 0),
  'a tab with a lower name claims the same term': claim('tab 1', 0),
  'a tab thaws and renews its old lease': claim('tab 9', -1),
  'the lease is removed': {
    when: ({ holder }) => holder,
    act: (scene) => scene.store(null),
    expect: (world) => look(Object.assign(world, { holder: null, term: null, isOnline: null })),
  },
  'no other claim comes': {
    when: ({ state }) => state === 'claiming',
    expect: (world) => Object.assign(world, { now: world.now + CLAIM, state: 'leading', leader: null }),
  },
  'a renewal is due': wait(1, ({ missed }) => missed < 3),
  'the other tab is silent for minutes': wait(30, (world) => world.isHidden && rivalOf(world)),
  'the page is hidden': visibility(true),
  'the page is shown': visibility(false),
  'the page is frozen': {
    when: isRunning,
    act: (scene) => scene.dispatch('freeze'),
    expect: (world) => release(world, 'suspended'),
  },
  'the page runs again': {
    when: () => true,
    act: (scene) => scene.dispatch('resume'),
    expect: (world) => world.state === 'suspended' && look(Object.assign(world, { state: 'watching' })),
  },
  'this tab wants the user asked about': {
    when: isRunning,
    act: ({ lease }) => lease.send({ type: 'ask' }),
    expect: (world) => world.state === 'watching' && world.wire.push('ask'),
  },
  'another tab wants the user asked about': {
    when: isRunning,
    act: (scene) => scene.ask(),
    expect: (world) => world.state === 'leading' && world.events.push('wake'),
  },
  'licensing stops': {
    when: () => true,
    act: ({ lease }) => lease.stop(),
    expect: (world) => release(world, 'stopped'),
  },
};

const whileItRuns = ([name, { when, ...move }]) => [
  name,
  { ...move, when: (world) => world.state !== 'stopped' && when(world) },
];

const theme = themesOf({
  subjects: ['lease'],
  start: LeaseScene.start,
  world: firstWorld,
  key: (world) => [
    ...['state', 'status', 'isHidden', 'holder', 'leader'].map((name) => world[name]),
    world.holder && [world.term - world.known, Math.min(world.missed, 3), !rivalOf(world)],
  ],
  context: (world) => [world.state, world.status === null, !rivalOf(world), world.isHidden],
  view: ({ state, holder, term, isOnline, leader }) => ({ state, holder, term, isOnline, leader }),
  ending: ({ state }, move) => state === 'suspended' && move('the page runs again'),
  moves: Object.fromEntries(Object.entries(moves).map(whileItRuns)),
});

export const leaseModels = [theme('the lease among tabs', /./)];
