// What the application can do to licensing, and how an activation and the engine's import can end.
import { BlazeauthError } from '../../../src/index.js';
import { PROOFS, TERMS } from './disk.js';
import { hasUser, isOpen, LOST, statusOf } from './moves.js';
import {
  approve,
  askAgain,
  changeUser,
  endTrial,
  isAsking,
  isWaiting,
  lock,
  outage,
  verdictOf,
} from './rules.js';

const isTrialSent = (world) => world.isTrialSent;

function refresh(world) {
  if (!world.user || isAsking(world)) return;
  askAgain(world);
  world.check = 'demanded';
}

/** The last call counts. */
const trial = (kind, argument, when = isOpen) => ({
  when,
  act: (scene) => scene.track(kind, scene.licensing[kind](argument, { signal: scene.signal() })),
  expect: (world) => (endTrial(world, 'shutdown'), (world.trial = kind)),
});

function succeed(world) {
  changeUser(world, world.trial === 'activate' ? 'typed' : 'account');
  endTrial(world, 'ok');
  approve(Object.assign(world, { staysOpen: world.staysConnected }));
}

const fail = (fields) => (scene) => scene.send({ type: 'activation.failed', ...fields });

/** With nobody signed in, only a failed activation can show that something is in the way. */
function failTrial(world, code, problem) {
  if (world.trial && !world.user) world.problem = problem;
  endTrial(world, code);
}

export const appMoves = {
  'the app refreshes': {
    when: (world) => isOpen(world) && !world.call,
    act: (scene) => scene.track('refresh', scene.licensing.refresh()),
    expect: (world) => ((world.call = 'refresh'), refresh(world)),
  },
  'the app asks for the session': {
    when: (world) => isOpen(world) && !world.call,
    act: (scene) =>
      scene.track(
        'session',
        scene.licensing.session().catch(() => Promise.reject({ code: 'refused' })),
      ),
    expect(world) {
      world.call = 'session';
      if (world.user) world.use = world.staysConnected ? 'kept' : 'borrowed';
      // Wanting a session is no reason to present a key that has been halted.
      if (isWaiting(world)) askAgain(world);
    },
  },
  'the app activates': trial('activate', PROOFS.typed),
  'the app signs up': trial('signUp', PROOFS.account),
  'the app redeems a key': trial(
    'redeem',
    'SPARE-KEY',
    (world) => hasUser(world) && world.user === 'account',
  ),
  'the app aborts the activation': {
    when: (world) => world.trial,
    act: (scene) => scene.abort(),
    expect: (world) => endTrial(world, 'aborted'),
  },
  'the app signs out': {
    when: isOpen,
    act: (scene) => scene.track('signOut', scene.licensing.signOut()),
    expect(world) {
      endTrial(world, 'shutdown');
      changeUser(world, null);
      world.settled.push('signOut: ok');
    },
  },
  'the app closes': {
    when: isOpen,
    act: (scene) => scene.send({ type: 'close' }),
    expect: (world) => (endTrial(world, 'shutdown'), Object.assign(world, { state: 'closed', check: null })),
  },

  'the activation succeeds': {
    when: isTrialSent,
    act: (scene) => scene.approve(scene.trial),
    expect: succeed,
  },
  "the activation succeeds, with an expiry that this device's clock has passed": {
    when: (world) => isTrialSent(world) && !world.staysConnected && !world.use,
    act: (scene) => scene.approve(scene.trial, { ...TERMS, expiresAt: scene.now() - 60_000 }),
    // Only an open connection outweighs the clock, so licensing asks for one.
    expect: (world) => (succeed(world), Object.assign(world, { doubt: 'expired', isLast: true })),
  },
  'the activation is refused': {
    when: isTrialSent,
    act: fail({
      error: new BlazeauthError('status', 'There is no such key.'),
      verdict: verdictOf('revoked'),
    }),
    expect(world) {
      // The present license stays as it was, unless it is the very key or account that was refused.
      if (world.trial === 'redeem' || (world.trial === 'activate' && world.user === 'typed'))
        lock(Object.assign(world, { problem: null }), 'revoked');
      failTrial(world, 'status', null);
    },
  },
  'the activation loses its reply': {
    when: isTrialSent,
    act: (scene, before) =>
      fail({ error: LOST, kind: 'network', isUnsure: before.trial !== 'activate' })(scene),
    expect(world) {
      // The account may have gained a key.
      if (world.trial !== 'activate' && world.user === 'account') refresh(world);
      failTrial(world, LOST.code, 'network');
    },
  },
  "the activation's problem grows old": {
    when: ({ state, problem }) => state === 'signedOut' && problem,
    expect: (world) => Object.assign(world, { now: world.now + 30_000, problem: null }),
  },

  'the engine loads': {
    when: (world) => isOpen(world) && world.engine === 'loading',
    act: (scene) => scene.engine.resolve(),
    expect: (world) => (world.engine = 'ready'),
  },
  'the engine loads, and finds a tab that is online': {
    when: (world) => hasUser(world) && world.user === 'first' && world.engine === 'loading',
    act: (scene) => ((scene.leader = statusOf('online')), scene.engine.resolve()),
    expect: (world) => Object.assign(world, { engine: 'ready', leader: 'online', isLast: true }),
  },
  'the engine fails to load': {
    when: (world) => isOpen(world) && world.engine === 'loading',
    act: (scene) => scene.engine.reject(new BlazeauthError('connection_lost', 'Reload.', { kind: 'setup' })),
    expect(world) {
      world.engine = 'failed';
      world.events.push('error connection_lost');
      if (world.check) outage(world, 'setup');
      failTrial(world, 'connection_lost', 'setup');
    },
  },
};
