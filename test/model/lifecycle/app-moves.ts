// What the application can do.
import { callEvent } from '../../../src/index.js';
import { CREDENTIALS, IDENTITY, LICENSE, LICENSE_REPLY } from '../rig/packets.js';
import { changesSession, offerCall, settleCall } from './call-rules.js';
import { deny, forgetEntitlement } from './entitlement-rules.js';
import { dial, distrustSession, end, endWork, lookUp } from './link-rules.js';
import { isDown } from './world.js';

/** A start cuts short a shutdown that is still waiting for the server. */
function begin(world, name) {
  if (world.link === 'closing') {
    end(world, null);
    world.detours.push('closed');
  }
  world.starting = name;
}

function ticketFor({ puppet }, principal, status) {
  const node = { endpoint: puppet.url('ws', 'node'), location: null, resumeId: 'stored' };
  const app = { name: 'Model', version: '1.0' };
  return { version: 1, ...node, app, principal, subscribed: true, entitlement: { status, reason: null } };
}

function resume(user, status) {
  const proof = user && 'authorizeByLicense';
  return {
    when: isDown,
    act(scene) {
      const signIn = { ...IDENTITY, license: LICENSE };
      scene.track('resume', scene.session.resume(ticketFor(scene, user, status), signIn));
    },
    expect(world) {
      world.cues.push({
        type: 'resume',
        node: { endpoint: 'node', location: null, resumeId: 'issued' },
        session: { principal: user, subscribed: true, identity: 'kept', proof: proof && 'kept' },
        denial: status === 'paused' ? { type: status, reason: status } : null,
      });
      begin(world, 'resume');
      Object.assign(world, { resumeId: 'stored', initialized: true, hasIdentity: true, subscribed: true });
      Object.assign(world, { user, proof, isUserUnknown: true });
      // A file on the user's disk is believed only against the user.
      if (status === 'paused') deny(world, status);
      dial(world, true);
    },
  };
}

function call(name, start) {
  return {
    when: (world) => !world.call && !world.abandoned,
    act(scene) {
      const promise = start(scene.session, { signal: scene.signal() });
      if (promise) scene.track(name, promise);
    },
    expect(world) {
      Object.assign(world, { call: name, stage: 'held' });
      const isRefused = offerCall(world, false) === 'refused';
      if (name === 'getVariable') world.cues.push({ type: 'call' });
      if (name !== 'logout' || isRefused) return;
      // Whatever becomes of it, the user is out, and must not be authorized again.
      Object.assign(world, { proof: null, isLoggedOut: true });
      forgetEntitlement(world);
      world.cues.push({ type: 'logout.requested' });
    },
  };
}

export const appMoves = {
  'the app connects': {
    when: (world) => !world.starting,
    act: (scene) => scene.track('connect', scene.session.connect()),
    expect(world) {
      if (!isDown(world)) return void world.settled.push('connect: invalid_state');
      world.cues.push({ type: 'connect' });
      begin(world, 'connect');
      lookUp(world);
    },
  },
  'the app resumes a ticket': resume('license', 'valid'),
  'the app resumes a paused ticket': resume('license', 'paused'),
  'the app resumes a ticket without a user': resume(null, 'none'),

  // Only an authorization shows whether a pause is over, so `open` makes one.
  'the app opens a paused ticket, and the pause still holds': {
    when: (world) => world.isScripted && isDown(world),
    async act(scene) {
      const ticket = ticketFor(scene, 'license', 'paused');
      scene.track('open', scene.session.open({ ...IDENTITY, license: LICENSE, ticket }));
      await scene.consume('dial with stored');
      scene.puppet.accept();
      await scene.answer('getCurrentLicense', LICENSE_REPLY);
      await scene.answer('logout', { status: 1 });
      await scene.answer('subscribe', { status: 1 });
      await scene.answer('authorizeByLicense', { status: 104 });
    },
    expect(world) {
      const session = { principal: null, subscribed: true, identity: 'kept', proof: null };
      world.cues.push(
        { type: 'resume', node: { endpoint: 'node', location: null, resumeId: 'issued' }, session },
        { type: 'server.answered' },
        { type: 'pause.confirmed', denial: { type: 'paused' } },
      );
      Object.assign(world, { link: 'open', resumeId: `id-${++world.handshakes}` });
      Object.assign(world, { initialized: true, hasIdentity: true, subscribed: true });
      deny(world, 'paused');
      world.detours.push('resuming', 'authorized');
      world.events.push('reconnected resumed');
      world.settled.push('open: ok');
    },
  },
  // "It closes the socket and sends no packet. Repeating it is a successful no-op."
  'the app shuts down': {
    when: (world) => world.stopping < 2,
    act: (scene) => scene.track('shutdown', scene.session.shutdown()),
    expect(world) {
      const { link } = world;
      world.cues.push({ type: 'shutdown' });
      if (link === 'idle' || link === 'closed') {
        world.link = 'closed';
        return void world.settled.push('shutdown: ok');
      }
      world.stopping++;
      if (link === 'open') {
        world.wire.push('close 1000');
        world.link = 'closing';
        endWork(world, 'shutdown');
      } else if (link !== 'closing') {
        if (world.resuming) {
          // `resuming` does not say whether its socket is open, so it is asked to close either way.
          world.detours.push('shuttingDown');
          world.cues.push({ type: 'socket.closed' });
        }
        end(world, null);
      }
    },
  },

  'the app initializes': call('initialize', (session, options) => session.initialize(IDENTITY, options)),
  'the app authorizes': call('authorizeByLicense', (session, options) =>
    session.authorizeByLicense(LICENSE, options),
  ),
  'the app signs in to an account': call('authorizeByCredentials', (session, options) =>
    session.authorizeByCredentials(CREDENTIALS, options),
  ),
  'the app logs out': call('logout', (session, options) => session.logout(options)),
  'the app subscribes': call('subscribe', (session, options) =>
    session.setPanelEventsSubscription(true, options),
  ),
  // As an embedder does it: by an event, with the outcome in a notice.
  'the app reads a variable': call('getVariable', ({ actor }, options) =>
    actor.send(callEvent('getVariable', ['motd'], options)),
  ),
  'the app aborts its call': {
    when: (world) => world.call,
    act: (scene) => scene.abort(),
    expect(world) {
      const { call: name, stage } = world;
      settleCall(world, 'aborted');
      if (stage === 'sent') world.abandoned = name;
      if (stage !== 'held' && changesSession(name)) world.isUserUnknown = true;
      if (stage === 'unanswered' && changesSession(name)) distrustSession(world);
    },
  },
};
