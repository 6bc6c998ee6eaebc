// What the balancer, the node, the network and the clock can do to the link.
import { BACKOFF } from '../rig/scene.js';
import { doubt } from './call-rules.js';
import * as link from './link-rules.js';
import { isReady } from './world.js';

const INIT_DEADLINE = 15_000;
const CLOSE_DEADLINE = 2_000;
const BLOCK = 5_000;

const at =
  (...links) =>
  (world) =>
    links.includes(world.link);

const fault = (code, details = {}) => ({ code, retryable: true, ...details });

function lookupFails(balancerCode) {
  return {
    when: at('lookup'),
    act: ({ puppet }) => puppet.answerLookup(503, { error_message: 'No', error_code: balancerCode }),
    expect(world) {
      world.cues.push({ type: 'xstate.error.actor.lookup', error: fault('balancer', { balancerCode }) });
      // No amount of waiting teaches a node another version.
      (link.mayRetry(world) && balancerCode !== 102 ? link.backOff : link.end)(world, 'balancer');
    },
  };
}

function linkLost(when, act, error = 'connection_lost') {
  return {
    when,
    act: ({ puppet }) => act(puppet.link),
    expect(world) {
      world.cues.push({ type: 'link.lost', error: fault(error) });
      link.loseLink(world, error);
    },
  };
}

function serverCloses(closeCode, { when = at('open'), reason = '', error = 'closed', isFinal = false }) {
  return {
    when,
    act: ({ puppet }) => puppet.link.close(closeCode, reason),
    expect(world) {
      world.cues.push({ type: 'socket.closed', error: fault(error, { closeCode }) });
      link.hearClose(world, closeCode, { error, isFinal });
    },
  };
}

function accept(world) {
  const issued = `id-${++world.handshakes}`;
  world.cues.push({ type: 'socket.opened', resumeId: 'issued' });
  world.link = 'open';
  if (!world.resuming) link.forgetSession(world);
  // "Keep the latest."
  if (world.mayResume) world.resumeId = issued;
  if (world.resuming) {
    // "Do not initialize again. Send unanswered packets again under their original ids."
    if (world.stage === 'unanswered') {
      world.wire.push(`${world.call} again`);
      world.stage = 'sent';
    }
    doubt(world);
  } else if (world.hasIdentity) {
    world.replaying = ['initialize'];
    world.wire.push('initialize');
  } else {
    if (world.redials > 0) world.events.push('reconnected afresh');
    link.becomeReady(world);
  }
}

const isResumeOpen = (world) => world.link === 'open' && world.resuming;

export const linkMoves = {
  'the balancer names a node': {
    when: at('lookup'),
    act: ({ puppet }) => puppet.answerLookup(),
    expect(world) {
      world.cues.push({ type: 'xstate.done.actor.lookup', output: { endpoint: 'node' } });
      link.dial(world);
    },
  },
  'the balancer has no node': lookupFails(100),
  'the balancer refuses our version': lookupFails(102),

  'the node accepts': { when: at('dialing'), act: ({ puppet }) => puppet.accept(), expect: accept },
  'the node answers HTTP 503': linkLost(at('dialing'), (socket) => socket.refuse(503)),
  'the node answers HTTP 429': linkLost(
    at('dialing'),
    (socket) => socket.refuse(429, [`Retry-After: ${BLOCK / 1000}`]),
    'rate_limited',
  ),
  'the link breaks': linkLost(at('open', 'closing'), (socket) => socket.drop()),

  'the server answers the close': serverCloses(1000, { when: at('closing') }),
  'the server closes with 4000': serverCloses(4000, {}),
  'the server closes with 4100': serverCloses(4100, { isFinal: true }),
  'the server closes with 4201': serverCloses(4201, {
    reason: `rate limited, ${BLOCK / 1000} seconds left`,
    error: 'rate_limited',
  }),
  'the server closes with 4400': serverCloses(4400, { when: isResumeOpen }),
  'the server closes with 4401': serverCloses(4401, { when: isResumeOpen }),
  'the server sends what is not JSON': {
    when: at('open'),
    act: ({ puppet }) => puppet.link.send('<html>'),
    expect(world) {
      world.cues.push({ type: 'link.failed', error: fault('protocol_error') });
      link.hangUp(world, 'protocol_error');
    },
  },

  // "Send nothing until the wait is over."
  'the block runs out': {
    when: ({ block }) => block === 'on',
    expect(world) {
      link.pass(world, BLOCK);
      world.block = 'over';
    },
  },
  'the backoff passes': {
    when: (world) => world.link === 'waiting' && world.block !== 'on',
    expect(world) {
      link.pass(world, BACKOFF);
      world.cues.push({ type: 'xstate.after.backoff.backingOff' });
      link.redial(world);
    },
  },
  'the device comes online': {
    when: at('waiting'),
    // Only a browser tells of this, so here the event is sent as an embedder's own `network` actor would.
    act: ({ session }) => session.actor.send({ type: 'network.online' }),
    expect(world) {
      world.cues.push({ type: 'network.online' });
      if (!world.block) link.redial(world);
    },
  },
  'the link holds for 30 s': {
    when: (world) => isReady(world) && world.initialized && world.redials > 0,
    expect: (world) => link.pass(world, link.STABLE_STRETCH),
  },
  '15 s pass without an initialize': {
    when: (world) => world.link === 'open' && !world.initialized,
    expect(world) {
      link.pass(world, INIT_DEADLINE);
      const state = world.replaying ? 'session.linked.restoring.awaitingInit' : 'awaitingInit';
      world.cues.push({ type: `xstate.after.initDeadline.${state}` });
      if (world.replaying) link.loseLink(world, 'timed_out', true);
      else link.hangUp(world, 'timed_out');
    },
  },
  'half of the close timeout passes': {
    when: (world) => world.link === 'closing' && !world.isCloseLate,
    expect(world) {
      link.pass(world, CLOSE_DEADLINE / 2);
      world.isCloseLate = true;
    },
  },
  'the close goes unanswered': {
    when: at('closing'),
    expect(world) {
      link.pass(world, world.isCloseLate ? CLOSE_DEADLINE / 2 : CLOSE_DEADLINE);
      world.cues.push({ type: 'xstate.after.closeDeadline.session.linked.shuttingDown' });
      link.end(world, 'timed_out');
    },
  },
};
