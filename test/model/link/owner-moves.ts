// What licensing, the application and time can do to a link.
import { authorize, endCall, fail, hangUp, isAttempting, isLive, isWaiting, lose, release } from './rules.js';
import { BACKOFF, TIMEOUT } from './scene.js';

export const BLOCK = 120_000;
// After a block each wait is longer, and the clients of one address return over a while.
const MOST_SLOWDOWN = 24;
const LONGEST_RETURN = 45_000 * MOST_SLOWDOWN;

const tell = (type) => (scene) => scene.link.send({ type });
const isOwned = ({ trial }) => !trial;
const canCheck = (world) => !isAttempting(world);
const isResting = (world) => isLive(world) && !world.isQuestioning && !world.isOverruled;

/** A check during a block sends nothing. */
function refuseCheck(world) {
  const { kept } = world;
  if (kept) lose(Object.assign(world, { isAuthorized: false }), { kind: 'rateLimit', name: 'rate_limited' });
  else fail(world, { kind: 'rateLimit', name: 'rate_limited' });
  Object.assign(world, { kept, isBlocked: true });
}

const check = (staysOpen) => ({
  when: (world) => canCheck(world) && (staysOpen || !world.kept),
  async act(scene, before) {
    scene.check(staysOpen);
    if (isLive(before) && !before.isBlocked) await scene.answer('logout', { status: 1 });
  },
  expect(world) {
    world.staysOpen = staysOpen;
    if (world.isBlocked) return refuseCheck(world);
    if (isLive(world)) return authorize(Object.assign(world, { isAuthorized: false }));
    Object.assign(world, { state: 'connecting', socket: 'dialling' });
    world.wire.push('dial');
  },
});

const questionOf = ({ isAccount }) => (isAccount ? 'getCurrentAccount' : 'getCurrentLicense');
const isQuiet = (world) => isResting(world) && world.denial !== 'expired' && !world.call;
const isHeartbeatNext = (world) => isQuiet(world) && !world.isUsed;

/** Nearly a minute after the server last spoke of the user. */
function awaitHeartbeat(scene) {
  scene.passTime(scene.heardAt + 45_000 - scene.clock.now(), 60_000 * MOST_SLOWDOWN);
}

/** Only the owner knows whether the key may still be presented. */
function endWait(world) {
  world.events.push('retry');
  if (world.state === 'rateLimited') world.isBlocked = false;
  if (!isLive(world)) world.state = 'idle';
}

function question(world) {
  if (!world.isQuestioning) world.wire.push(questionOf(world));
  world.isQuestioning = true;
}

export const ownerMoves = {
  'the owner checks': check(true),
  'the owner checks, and wants no lasting connection': check(false),
  'the owner checks during a block that another process has stored': {
    when: canCheck,
    act(scene) {
      scene.block = { at: scene.clock.now(), duration: BLOCK, slowdown: 4 };
      scene.check(true);
    },
    expect: (world) => refuseCheck(Object.assign(world, { staysOpen: true })),
  },
  'the device sleeps through the block, and the owner checks': {
    when: ({ state }) => state === 'rateLimited',
    act(scene) {
      scene.block = { ...scene.block, at: scene.block.at - BLOCK };
      scene.check(true);
    },
    expect: (world) => check(true).expect(Object.assign(world, { isBlocked: false })),
  },
  'the owner has a verdict from elsewhere, and waits': {
    when: isOwned,
    act: tell('wait'),
    expect(world) {
      // An open connection may yet hear worse. An attempt's answer may be older than the verdict.
      if (isLive(world)) world.isOverruled = true;
      else if (!isWaiting(world)) hangUp(Object.assign(world, { state: 'reconnecting' }));
    },
  },
  'the owner asks about the user': {
    when: isOwned,
    act: (scene) => scene.link.send({ type: 'ask', now: scene.clock.now() }),
    expect: (world) => isLive(world) && !world.isCrowded && question(world),
  },
  'the owner releases the link': {
    when: isOwned,
    act: tell('release'),
    expect: (world) => /closing|halted/.test(world.state) || release(world),
  },
  'the owner hangs up for good': {
    when: isOwned,
    act: tell('hangUp'),
    expect: (world) => hangUp(Object.assign(world, { state: 'halted' })),
  },
  'the owner stops the link': {
    when: () => true,
    act: (scene) => scene.link.stop(),
    expect: (world) => hangUp(Object.assign(world, { state: 'stopped', isSpent: true })),
  },

  'the app takes the session': {
    when: isLive,
    act: tell('use'),
    expect: (world) => (world.isUsed = true),
  },
  'the app calls': {
    when: (world) => !world.call && (isLive(world) || (isWaiting(world) && world.kept === 'with its user')),
    act: (scene) => scene.track('getVariable', scene.session.getVariable('motd', { timeout: 0 })),
    expect(world) {
      world.call = isLive(world) ? 'sent' : 'held';
      if (isLive(world)) world.wire.push('getVariable');
    },
  },
  "the app's call is answered": {
    when: ({ call }) => call === 'sent',
    act: ({ puppet }) => puppet.reply('getVariable', { status: 1, content: 'Hello' }),
    expect: (world) => Object.assign(world, { isUsed: true }) && endCall(world, 'ok'),
  },
  'the app shuts the session down': {
    when: isLive,
    act: (scene) => void scene.session.shutdown().catch(() => {}),
    expect: (world) => fail(Object.assign(world, { isQuestioning: false }), { kind: 'setup' }),
  },
  'the app unsubscribes the session': {
    when: isLive,
    async act(scene) {
      scene.session.setPanelEventsSubscription(false).catch(() => {});
      await scene.answer('unsubscribe', { status: 1 });
    },
    expect: (world) => fail(world, { kind: 'setup' }),
  },

  'the backoff ends': {
    when: (world) => world.state === 'reconnecting' || (isLive(world) && world.isOverruled),
    act: (scene) => scene.passTime(BACKOFF / 2, BACKOFF * MOST_SLOWDOWN),
    expect: endWait,
  },
  'the block ends': {
    when: ({ state }) => state === 'rateLimited',
    act(scene) {
      const left = scene.block.at + BLOCK - scene.clock.now();
      scene.passTime(left, left + LONGEST_RETURN);
    },
    expect: endWait,
  },
  "the app's call cuts the wait for the neighbours short": {
    when: (world) => world.isCrowded && isWaiting(world) && world.call,
    act(scene, { isBlocked }) {
      const least = isBlocked ? BLOCK : BACKOFF / 2;
      scene.passTime(least, least + 2_000);
    },
    expect: endWait,
  },
  'the attempt takes too long': {
    when: (world) => isAttempting(world) && !world.kept,
    act: (scene) => scene.passTime(TIMEOUT, TIMEOUT),
    expect: (world) => fail(world, { kind: 'network', name: 'timed_out' }),
  },
  'the session goes unused': {
    when: (world) => isQuiet(world) && world.isUsed,
    act: (scene) => scene.passTime(10_000, 30_000),
    expect: (world) => (world.events.push('link.unused'), (world.isUsed = false)),
  },
  'the heartbeat is due': {
    when: isHeartbeatNext,
    act: awaitHeartbeat,
    expect: question,
  },
  'the heartbeat is due, and gets no answer': {
    when: isHeartbeatNext,
    async act(scene, before) {
      awaitHeartbeat(scene);
      await scene.consume(questionOf(before));
      scene.passTime(10_000, 10_000);
    },
    expect: (world) => lose(Object.assign(world, { isQuestioning: true }), { kind: 'network' }),
  },
  'it is time to look for a renewal': {
    when: (world) => isResting(world) && world.denial === 'expired',
    act: (scene) => scene.passTime(BACKOFF / 2, BACKOFF * MOST_SLOWDOWN),
    expect: question,
  },
};
