// What the store, the server, time and the other tabs can do to licensing.
import { BlazeauthError } from '../../../src/index.js';
import { describeRecord, TERMS } from './disk.js';
import {
  approve,
  askAgain,
  changeUser,
  endBorrowing,
  enter,
  groupOf,
  isAsking,
  isWaiting,
  lock,
  outage,
  verdictOf,
} from './rules.js';
import { DAY, RETRY_DELAY } from './scene.js';

const AGES = { recent: 0, stale: 2 * DAY, spent: 20 * DAY };

export const LOST = new BlazeauthError('connection_lost', 'The network is down.', { retryable: true });
export const isOpen = ({ state }) => state !== 'loading' && state !== 'closed';
export const hasUser = (world) => isOpen(world) && world.user;
const isShared = (world) => hasUser(world) && !world.foreign;
const linkIs = (pattern) => (world) => hasUser(world) && pattern.test(world.link);
const canHear = linkIs(/attempting|live|overruled/);

export function statusOf(leader) {
  const problem = leader === 'outage' ? { kind: 'network', message: LOST.message } : null;
  return leader && { userId: 'id of first', isOnline: leader === 'online', problem };
}

/** A key from configuration grants nothing, and replaces nothing, until the server accepts it. */
function load(world, user, age, verdict) {
  const stored = user ? describeRecord({ user, levels: TERMS.levels, verdict }) : 'nothing';
  const isReplaced = world.configured && world.configured !== user;
  if (isReplaced) changeUser(world, world.configured, 'spent');
  else changeUser(world, user, age, verdict);
  if (isReplaced || !user) world.foreign = stored;
  world.isUnconfirmed = isReplaced;
}

const start = (user, age, verdict, leader = null) => ({
  when: ({ state }) => state === 'loading',
  act(scene) {
    if (user) scene.disk.signIn(user, { age: AGES[age], verdict: verdictOf(verdict) });
    scene.leader = statusOf(leader);
    scene.licensing.start();
  },
  expect(world) {
    load(world, user, age, verdict);
    // The lease chart comes with the engine.
    if (leader) Object.assign(world, { leader, engine: 'ready' });
  },
});

const refusal = (verdict, when, isListening = false) => ({
  when,
  act: (scene) =>
    scene.send({ type: 'server.refused', verdict: verdictOf(verdict), isListening, error: null }),
  expect(world) {
    Object.assign(world, { link: isListening ? 'live' : 'down', problem: null });
    lock(world, verdict, isListening);
  },
});

/** A connection that was open before a sleep or a jump of the clock confirms nobody. */
function doubtConnection(world) {
  if (groupOf(world) === 'online') enter(world, 'offline.asking');
}

const sleep = (age) => ({
  when: (world) => hasUser(world) && AGES[world.age] < AGES[age],
  act: (scene) => scene.jump(AGES[age]),
  expect(world) {
    world.age = age;
    doubtConnection(world);
    if (isWaiting(world) || world.state === 'offline.resting') askAgain(world);
  },
});

const verdictElsewhere = (verdict) => ({
  when: isShared,
  act: ({ disk }) => (disk.decide(verdictOf(verdict)), disk.notify()),
  expect(world) {
    if (world.verdict !== verdict) lock(world, verdict);
    // The answer that is on its way may be older than this verdict.
    else if (isAsking(world)) {
      world.wire.push('wait');
      enter(world, world.state);
    }
  },
});

const approvalElsewhere = (age, when) => ({
  when: (world) => isShared(world) && when(world),
  act: ({ disk }) => (disk.decide(null, AGES[age]), disk.notify()),
  expect(world) {
    Object.assign(world, { age, verdict: null, levels: TERMS.levels, version: null });
    if (groupOf(world) === 'locked') askAgain(world);
  },
});

const otherUser = ({ user }) => (user === 'first' ? 'second' : 'first');

const leads = (leader) => ({
  when: (world) => hasUser(world) && world.engine === 'ready' && world.leader !== leader,
  act: (scene) => scene.send({ type: 'leader.changed', leader: statusOf(leader) }),
  expect: (world) => (world.leader = leader),
});

export const moves = {
  'the store is empty': start(null),
  'the store has a recent record': start('first', 'recent'),
  'the store has an older record': start('first', 'stale'),
  'the store has a spent record': start('first', 'spent'),
  'the store has a pause': start('first', 'recent', 'paused'),
  'the store has a revocation': start('first', 'recent', 'revoked'),
  'the store has a reset': start('first', 'recent', 'reset'),
  'the store has an account': start('account', 'recent'),
  'another tab is connected, and has stored a pause': start('first', 'recent', 'paused', 'online'),
  'the store tells of a block': {
    ...start('first', 'stale'),
    act(scene) {
      scene.disk.signIn('first', {
        age: AGES.stale,
        block: { at: scene.now(), duration: 60_000, slowdown: 4 },
      });
      scene.licensing.start();
    },
    expect: (world) => load(Object.assign(world, { isBlocked: true }), 'first', 'stale'),
  },
  'the keychain is locked over a reset': {
    when: ({ state, configured }) => state === 'loading' && configured,
    act(scene) {
      scene.disk.faults = { cipher: 'fails' };
      start('first', 'recent', 'reset').act(scene);
    },
    expect(world) {
      load(world, 'first', 'recent', 'reset');
      Object.assign(world, { problem: 'storage', isLast: true }).events.push('error invalid_state');
    },
  },
  'the first look at the store fails': {
    when: ({ state, configured }) => state === 'loading' && configured,
    act({ disk, licensing }) {
      disk.faults = { load: 'fails' };
      licensing.start();
      disk.faults = {};
    },
    expect: (world) => (load(world, null), world.events.push('error invalid_state')),
  },

  'the server confirms the user': {
    when: linkIs(/attempting|live/),
    act: (scene) => scene.approve(scene.link),
    expect(world) {
      if (world.isUnconfirmed) Object.assign(world, { isUnconfirmed: false, foreign: null });
      approve(world);
    },
  },
  'an answer that confirms nobody shows no levels': {
    when: linkIs(/attempting|overruled/),
    act: (scene) => scene.send({ type: 'server.narrowed', terms: { levels: [], expiresAt: null } }),
    expect: (world) => (world.levels = []),
  },
  'the vendor publishes a version': {
    when: canHear,
    act: (scene) => scene.send({ type: 'server.published', app: { name: 'Model', version: '2.0' } }),
    expect: (world) => (world.version = '2.0'),
  },
  'the server announces a pause': refusal('paused', linkIs(/live|overruled/), true),
  'the server refuses a paused license': refusal('paused', linkIs(/attempting/)),
  'the server revokes the license': refusal('revoked', canHear),
  'the server resets the license': refusal('reset', canHear),
  'the link is lost': {
    when: canHear,
    act: (scene) => scene.send({ type: 'link.lost', error: LOST, kind: 'network' }),
    expect: (world) => outage(world, 'network'),
  },
  'the session goes unused': {
    when: linkIs(/live|overruled/),
    act: (scene) => scene.send({ type: 'link.unused' }),
    expect: endBorrowing,
  },

  'a minute passes': { when: hasUser, act: (scene) => scene.jump(60_000), expect() {} },
  'the device sleeps past recheckAfter': sleep('stale'),
  'the device sleeps past offlineFor': sleep('spent'),
  'the clock is set back': {
    when: hasUser,
    act: (scene) => scene.jump(-DAY),
    expect: (world) => ((world.doubt = 'clock'), doubtConnection(world)),
  },
  'the clock is put right': {
    when: ({ doubt }) => doubt === 'clock',
    act: (scene) => scene.jump(DAY),
    expect: (world) => (world.doubt = null),
  },
  'the wait is over': {
    when: isWaiting,
    act: (scene) => scene.link && scene.send({ type: 'retry' }),
    expect: (world) => ((world.now += RETRY_DELAY), askAgain(world)),
  },
  'the page is shown': {
    when: hasUser,
    act: (scene) => scene.send({ type: 'wake' }),
    expect(world) {
      if (isWaiting(world)) askAgain(world);
      else if (groupOf(world) === 'following') world.wire.push('ask the other tab');
      else if (/online|listening/.test(world.state)) world.wire.push('ask');
    },
  },

  'another run stores a pause': verdictElsewhere('paused'),
  'another run stores a revocation': verdictElsewhere('revoked'),
  'another run stores a reset': verdictElsewhere('reset'),
  'another run stores an OK': approvalElsewhere('recent', hasUser),
  'another run stores a spent OK': approvalElsewhere(
    'spent',
    (world) => groupOf(world) === 'locked' && world.age === 'spent',
  ),
  'another run activates another key': {
    when: (world) => isOpen(world) && !(world.configured && world.foreign),
    act: ({ disk }, before) => (disk.signIn(otherUser(before)), disk.notify()),
    expect(world) {
      if (world.configured) world.foreign = describeRecord({ ...TERMS, user: otherUser(world) });
      else changeUser(world, otherUser(world));
    },
  },
  'another run signs out': {
    when: isShared,
    act: ({ disk }) => (disk.signIn(null), disk.notify()),
    expect: (world) => changeUser(world, null),
  },

  'another tab is online': leads('online'),
  'another tab is connecting': leads('connecting'),
  'another tab has an outage': leads('outage'),
  'another tab gives up the lease': leads(null),
};
