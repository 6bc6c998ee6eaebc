// One call, under everything that can befall it. The session around it is moved in whole strides.
import { requestMachine } from '../../machines/index.js';
import { createRateLimiter } from '../../src/index.js';
import { soloChart } from './rig/model.js';
import { LICENSE_REPLY } from './rig/packets.js';
import { BACKOFF } from './rig/scene.js';

const TIMEOUT = 5_000;
const PAUSE = 1_000;

const CALLS = {
  getVariable: { repeatable: true, start: (session, options) => session.getVariable('motd', options) },
  setSessionValue: {
    repeatable: false,
    start: (session, options) => session.setSessionValue('theme', 'dark', options),
  },
};

const cue = (world, type) => world.cues.push({ type });
const isLive = ({ stage }) => ['held', 'sent', 'unanswered'].includes(stage);

/** What an inspector calls each stage, and each way to end. Any other error is `rejected`. */
const SHOWN = {
  held: 'queued',
  sent: 'pending',
  unanswered: 'awaitingResend',
  ok: 'resolved',
  timed_out: 'timedOut',
  aborted: 'aborted',
};

function enter(world, stage, shown = SHOWN[stage]) {
  Object.assign(world, { stage, trail: [...world.trail, shown] });
}

function finish(world, type, outcome) {
  cue(world, type);
  world.settled.push(`${world.call}: ${outcome}`);
  enter(world, 'over', SHOWN[outcome] ?? 'rejected');
}

/** A resumed session runs no id twice, so an unanswered packet goes again under its own. */
function send(world) {
  if (world.stage !== 'held' && world.stage !== 'unanswered') return;
  cue(world, 'send');
  world.wire.push(world.stage === 'held' ? world.call : `${world.call} again`);
  enter(world, 'sent');
}

function makeCall(name) {
  const { repeatable, start } = CALLS[name];
  return {
    when: ({ stage, link }) => !stage && link !== 'paced',
    act: (scene) => scene.track(name, start(scene.session, { timeout: TIMEOUT, signal: scene.signal() })),
    expect(world) {
      world.cues.push({ type: 'start', input: { repeatable } });
      world.call = name;
      enter(world, 'held');
      if (world.link === 'up') send(world);
      if (world.link === 'closed') finish(world, 'refuse', 'invalid_state');
    },
  };
}

function reply(fields, type, outcome) {
  return {
    when: ({ stage, link }) => stage === 'sent' || link === 'paced',
    act: ({ puppet }, { call }) => puppet.reply(call, fields),
    expect: (world) => (isLive(world) ? finish(world, type, outcome) : undefined),
  };
}

async function redial(scene) {
  scene.clock.advance(BACKOFF);
  await scene.consume('dial with id-1');
}

const isBroken = ({ link }) => link === 'broken';

const moves = {
  'the app reads': makeCall('getVariable'),
  'the app writes': makeCall('setSessionValue'),
  'the server says OK': reply({ status: 1, content: 'hi' }, 'reply.ok', 'ok'),
  'the server refuses': reply({ status: 6 }, 'reply.failed', 'status'),
  'the app aborts': {
    when: isLive,
    act: (scene) => scene.abort(),
    expect: (world) => finish(world, 'abort', 'aborted'),
  },
  'the timeout passes': {
    // Time in the pacer's line does not count.
    when: (world) => isLive(world) && world.link !== 'paced',
    expect(world) {
      world.now += TIMEOUT;
      finish(world, 'timeout', 'timed_out');
      if (!isBroken(world)) return;
      world.wire.push('dial with id-1');
      world.link = 'dialing';
    },
  },
  'the app shuts down': {
    when: ({ link }) => link !== 'closed',
    async act(scene, { link }) {
      void scene.session.shutdown();
      if (link !== 'up' && link !== 'paced') return;
      await scene.consume('close 1000');
      scene.puppet.link.close(1000);
    },
    expect(world) {
      if (isLive(world)) finish(world, 'session.ended', 'shutdown');
      world.events.push('shutdown null cleanly');
      world.link = 'closed';
    },
  },
  'the link breaks': {
    when: ({ link, hasBroken }) => link === 'up' && !hasBroken,
    act: ({ puppet }) => puppet.link.drop(),
    expect(world) {
      if (world.stage === 'sent') cue(world, 'link.lost');
      if (world.stage === 'sent') enter(world, 'unanswered');
      world.events.push('reconnecting 1 connection_lost');
      Object.assign(world, { link: 'broken', hasBroken: true });
    },
  },
  'the session is resumed': {
    when: isBroken,
    async act(scene) {
      await redial(scene);
      scene.puppet.accept();
      await scene.consume('getSessionValue again');
      await scene.answer('getCurrentLicense', LICENSE_REPLY);
    },
    expect(world) {
      send(world);
      world.events.push('reconnected resumed');
      world.link = 'up';
    },
  },
  // The only way for a reply to overtake its own request's resending.
  'the session is resumed while the pacer is full': {
    when: (world) => isBroken(world) && world.stage === 'unanswered',
    async act(scene) {
      await redial(scene);
      scene.limiter.keepSilent(PAUSE);
      scene.puppet.accept();
      await scene.answer('getSessionValue again', { status: 1, value: 'dark' });
    },
    expect(world) {
      world.events.push('reconnected resumed');
      world.link = 'paced';
    },
  },
  'the pacer has room again': {
    when: ({ link }) => link === 'paced',
    async act(scene) {
      scene.clock.advance(PAUSE);
      await scene.answer('getCurrentLicense', LICENSE_REPLY);
    },
    expect(world) {
      send(world);
      world.link = 'up';
    },
  },
  'the session is replaced': {
    when: isBroken,
    async act(scene) {
      await redial(scene);
      scene.puppet.accept();
      await scene.consume('getCurrentLicense');
      await scene.drain();
      scene.forget();
      scene.puppet.link.close(4401);
      await scene.admit();
      await scene.consume('getSessionValue');
    },
    expect(world) {
      if (world.stage === 'unanswered') {
        // It goes again on the socket whose resumption is then refused.
        enter(world, 'sent');
        enter(world, 'unanswered');
        // The new session cannot know whether the old one ran it.
        if (CALLS[world.call].repeatable) {
          cue(world, 'session.replaced');
          enter(world, 'held');
        } else finish(world, 'session.replaced', 'connection_lost');
      }
      send(world);
      world.events.push('reconnected afresh');
      world.link = 'up';
    },
  },
};

export const requestModel = {
  name: 'one call',
  options: (scene) => ({ rateLimit: (scene.limiter = createRateLimiter({ clock: scene.clock })) }),
  async prepare(scene) {
    await scene.signIn();
    // An older unanswered call, which takes the one packet that the pacer keeps for a resumed link.
    scene.session.getSessionValue('theme').catch(() => {});
    await scene.consume('getSessionValue');
  },
  follows: ({ operation }) => operation in CALLS,
  charts: soloChart(requestMachine),
  world: { link: 'up', hasBroken: false, call: null, stage: null, trail: [] },
  key: ({ link, hasBroken, call, stage }) => [link, hasBroken, call, stage],
  view: ({ link, trail }) => ({ sockets: link === 'broken' || link === 'closed' ? 0 : 1, trail }),
  moves,
  ending(start, move) {
    let world = start;
    const rest = [
      'the session is resumed',
      'the pacer has room again',
      'the server says OK',
      'the app shuts down',
    ];
    for (const name of rest) if (moves[name].when(world)) world = move(name);
  },
};
