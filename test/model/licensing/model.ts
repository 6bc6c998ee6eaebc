// What licensing owes its user, written without the chart. `age` is the time since the server last vouched.
import { Sealed } from '../../../machines/index.js';
import { BlazeauthError } from '../../../src/index.js';
import { DAY, LicensingScene, RETRY_DELAY, TERMS } from './scene.js';

const AGES = { recent: 0, stale: 2 * DAY, spent: 20 * DAY };
const RETRIES = { paused: 'soon', clock: 'soon', revoked: 'nextStart', reset: 'never' };

const verdictOf = (reason) => reason && { reason, retry: RETRIES[reason] };
const groupOf = ({ state }) => state.split('.')[0];
const isOpen = ({ state }) => state !== 'loading' && state !== 'closed';
const hasUser = (world) => isOpen(world) && world.user;
const isActive = (world) => ['online', 'offline'].includes(groupOf(world));
const isAllowed = ({ verdict, age }) => !verdict && age !== 'spent';
const isLinked = ({ link }) => link === 'open';
const otherUser = ({ user }) => (user === 'first key' ? 'second key' : 'first key');

function ask(world, state) {
  Object.assign(world, { state, link: 'open' });
  world.wire.push('ask');
}

function halt(world) {
  world.state = 'locked.halted';
  if (!world.link) return;
  world.link = 'shut';
  world.wire.push('hang up');
}

/** The server has not vouched. */
function rebuff(world) {
  if (isAllowed(world)) ask(world, 'offline.asking');
  else if (!world.verdict || RETRIES[world.verdict] === 'soon') world.state = 'locked.waiting';
  else halt(world);
}

/** Whoever is in without the server is judged again. */
function passTime(world) {
  if (!isActive(world)) return;
  if (!isAllowed(world)) ask(world, 'locked.asking');
  else if (/online|resting/.test(world.state)) ask(world, 'offline.asking');
}

function endSession(world) {
  if (world.link) world.wire.push('end the session');
  world.link = null;
}

function changeUser(world, user, age = 'recent', verdict = null) {
  endSession(world);
  Object.assign(world, { user, age, verdict, levels: TERMS.levels });
  if (!user) world.state = 'signedOut';
  else if (verdict === 'reset') halt(world);
  else if (!isAllowed(world)) ask(world, 'checking');
  else if (age === 'recent') world.state = 'offline.resting';
  else ask(world, 'offline.asking');
}

function endActivation(world, outcome) {
  if (world.isTrying) world.settled.push(`activate: ${outcome}`);
  world.isTrying = false;
}

function retry(world) {
  if (world.state.endsWith('waiting')) ask(world, `${groupOf(world)}.asking`);
}

const send = (event) => (scene) => scene.licensing.actor.send(event);
const tell = (type, fields) => (scene) => scene.report({ type, error: null, now: scene.now(), ...fields });

const start = (user, age, verdict) => ({
  when: ({ state }) => state === 'loading',
  act: (scene) => scene.store(user, { age: AGES[age], verdict: verdictOf(verdict) }),
  expect: (world) => changeUser(world, user, age, verdict),
});

const refusal = (verdict, isListening) => ({
  when: isLinked,
  act: tell('server.refused', { verdict: verdictOf(verdict), isListening }),
  expect(world) {
    world.verdict = verdict;
    if (isListening && verdict === 'paused') world.state = 'locked.listening';
    else rebuff(world);
  },
});

const sleep = (age) => ({
  when: (world) => hasUser(world) && AGES[world.age] < AGES[age],
  act: (scene) => scene.jump(AGES[age]),
  expect: (world) => (passTime(Object.assign(world, { age })), retry(world)),
});

const verdictElsewhere = (verdict) => ({
  when: hasUser,
  act: (scene, { user, age }) => scene.store(user, { age: AGES[age], verdict: verdictOf(verdict) }),
  expect(world) {
    world.levels = TERMS.levels;
    if (world.verdict !== verdict) rebuff(Object.assign(world, { verdict }));
  },
});

const approvalElsewhere = (age, when) => ({
  when,
  act: (scene, { user }) => scene.store(user, { age: AGES[age] }),
  expect(world) {
    Object.assign(world, { age, verdict: null, levels: TERMS.levels });
    if (groupOf(world) === 'locked') ask(world, isAllowed(world) ? 'offline.asking' : 'locked.asking');
  },
});

const moves = {
  'the store is empty': start(null),
  'the store has a recent record': start('first key', 'recent'),
  'the store has an older record': start('first key', 'stale'),
  'the store has a spent record': start('first key', 'spent'),
  'the store has a revocation': start('first key', 'recent', 'revoked'),
  'the store has a reset': start('first key', 'recent', 'reset'),

  'the server vouches': {
    when: isLinked,
    act: (scene) => tell('server.vouched', { terms: TERMS, askedAt: scene.now() })(scene),
    expect: (world) =>
      Object.assign(world, { state: 'online.standing', verdict: null, age: 'recent', levels: TERMS.levels }),
  },
  'an answer that cannot vouch shows no levels': {
    when: isLinked,
    act: tell('server.narrowed', { terms: { levels: [], expiresAt: null } }),
    expect: (world) => (world.levels = []),
  },
  'an OK arrives that is older than the verdict': {
    when: (world) => isLinked(world) && world.verdict,
    act: tell('server.vouched', { terms: TERMS, askedAt: 0 }),
    expect: rebuff,
  },
  'a pause is announced': refusal('paused', true),
  'the server refuses a paused license': refusal('paused', false),
  'the license is revoked': refusal('revoked', true),
  'the license is reset': refusal('reset', true),
  'the link is lost': {
    when: isLinked,
    act: tell('link.lost'),
    expect(world) {
      if (groupOf(world) === 'online') world.age = 'recent';
      if (isActive(world)) world.state = 'offline.waiting';
      else if (world.state !== 'locked.waiting') rebuff(world);
    },
  },

  'a minute passes': { when: hasUser, act: (scene) => scene.jump(60_000), expect: retry },
  'the device sleeps past recheckAfter': sleep('stale'),
  'the device sleeps past offlineFor': sleep('spent'),
  'the clock is set back, and put right': {
    when: (world) => hasUser(world) && !world.verdict,
    act: (scene) => [-DAY, DAY].forEach((jump) => scene.jump(jump)),
    expect: (world) => passTime(Object.assign(world, { verdict: 'clock' })),
  },
  'the wait is over': { when: hasUser, expect: (world) => ((world.now += RETRY_DELAY), retry(world)) },
  'the network returns': { when: hasUser, act: send({ type: 'wake' }), expect: retry },

  'another run stores a pause': verdictElsewhere('paused'),
  'another run stores a reset': verdictElsewhere('reset'),
  'another run stores an OK': approvalElsewhere('recent', hasUser),
  'another run stores an OK that is spent': approvalElsewhere(
    'spent',
    (world) => groupOf(world) === 'locked',
  ),
  'another run activates another key': {
    when: isOpen,
    act: (scene, _, { user }) => scene.store(user),
    expect: (world) => changeUser(world, otherUser(world)),
  },
  'another run signs out': {
    when: hasUser,
    act: (scene) => scene.store(null),
    expect: (world) => changeUser(world, null),
  },
  'the store fails': {
    when: isOpen,
    act: send({ type: 'fault', error: new BlazeauthError('invalid_state', 'The disk is full.') }),
    expect: (world) => world.events.push('error invalid_state'),
  },

  'the app refreshes': {
    when: isOpen,
    act: send({ type: 'refresh' }),
    expect(world) {
      if (world.state.includes('.') && !world.state.endsWith('asking'))
        ask(world, `${groupOf(world)}.asking`);
    },
  },
  'the app activates': {
    when: isOpen,
    act: (scene) => scene.track('activate', scene.licensing.activate('new key', { signal: scene.signal() })),
    expect(world) {
      endActivation(world, 'shutdown');
      world.isTrying = true;
      world.wire.push('try');
    },
  },
  'the new key is accepted': {
    when: ({ isTrying }) => isTrying,
    act(scene) {
      const { proof, report } = scene.activation;
      const now = scene.now();
      report({
        type: 'activation.succeeded',
        terms: TERMS,
        askedAt: now,
        now,
        proof,
        link: new Sealed(scene.link()),
      });
    },
    expect(world) {
      endActivation(world, 'ok');
      changeUser(world, 'new key');
      Object.assign(world, { state: 'online.standing', link: 'open' });
    },
  },
  'the new key is refused': {
    when: ({ isTrying }) => isTrying,
    act: ({ activation }) => activation.refuse(new BlazeauthError('status', 'There is no such key.')),
    expect: (world) => endActivation(world, 'status'),
  },
  'the app aborts the activation': {
    when: ({ isTrying }) => isTrying,
    act: (scene) => scene.abort(),
    expect: (world) => endActivation(world, 'aborted'),
  },
  'the app signs out': {
    when: isOpen,
    act: (scene) => scene.licensing.signOut(),
    expect: (world) => (endActivation(world, 'shutdown'), changeUser(world, null)),
  },
  'the app closes': {
    when: isOpen,
    act: send({ type: 'close' }),
    expect(world) {
      endActivation(world, 'shutdown');
      endSession(world);
      world.state = 'closed';
    },
  },
};

function view(world) {
  const { state, user, verdict, levels, isTrying } = world;
  const status = isActive(world) ? 'active' : (/^(locked|signedOut)/.exec(state)?.[0] ?? 'checking');
  // While the first attempt is under way, nothing is said of the reason.
  const reason = status === 'locked' ? (verdict ?? 'offline') : null;
  return {
    state,
    activation: state === 'closed' ? 'closed' : isTrying ? 'trying' : 'idle',
    shown: {
      status,
      reason,
      isOnline: /online|listening/.test(state),
      levels: isActive(world) ? levels : [],
    },
    stored: [user, verdict, user && levels],
  };
}

/** The chart's context holds the time, so it has no end to search. The world's states lead the search instead. */
const trail = (labels) => ({ key: '', labels, after: trail });

function noting({ expect, ...move }) {
  return { ...move, expect: (world) => (expect(world), world.cues.push(world.state)) };
}

export const licensingModel = {
  name: 'the remembered license',
  start: LicensingScene.start,
  charts: trail([]),
  world: { state: 'loading', user: null, verdict: null, age: 'recent', link: null, isTrying: false },
  key: ({ state, verdict, age, link, isTrying }) => [state, verdict, age, link, isTrying],
  view,
  moves: Object.fromEntries(Object.entries(moves).map(([name, move]) => [name, noting(move)])),
  context: ({ state, age }) => (state === 'offline.waiting' ? [state, age] : state),
};
