// What the server and the network can do to a link.
import { APP_REPLY, LICENSE_REPLY, panelEvent } from '../rig/packets.js';
import { BLOCK } from './owner-moves.js';
import { authorization, authorize, confirm, endCall, fail, hangUp, isLive, lose, succeed } from './rules.js';

const OK = { ...LICENSE_REPLY, login: 'model-user' };
const isIn = (name) => (world) => world.state === name;
const isDialling = ({ socket }) => socket === 'dialling';
const isOpen = ({ socket }) => socket === 'open';
const isAsked = (world) => isLive(world) && world.isQuestioning;
const send = (type) => (scene) => scene.puppet.link.send(panelEvent(type));

async function initialize(scene, reply = APP_REPLY) {
  scene.puppet.accept();
  await scene.answer('initialize', reply);
}

const answerAuthorization = (fields) => (scene, before) => {
  if (before.staysOpen) scene.puppet.reply('subscribe', { status: 1 });
  scene.puppet.reply(authorization(before), fields);
};

const refusal = (status, failure, when = (world) => !world.isAccount) => ({
  when: (world) => world.state === 'authorizing' && when(world),
  act: answerAuthorization({ status }),
  expect: (world) => fail(world, { isAnswer: true, ...failure }),
});

/** The session is back, and sends what it held. */
function resend(world) {
  if (world.call) world.wire.push('getVariable');
  Object.assign(world, { socket: 'open', call: world.call && 'sent' });
}

/** A session that has its user signs in again by itself. */
const redial = (reply, expect) => ({
  when: (world) => isDialling(world) && world.kept === 'with its user',
  async act(scene, before) {
    await initialize(scene);
    await scene.answer(authorization(before), reply);
    await scene.answer('subscribe', { status: 1 });
  },
  expect: (world) => (resend(world), expect(world)),
});

function block(world, end) {
  world.events.push('link.blocked');
  world.isBlocked = true;
  end(world, { kind: 'rateLimit', name: 'rate_limited' });
}

/** Until the next authorization, an overruled connection can only take away. */
function hearGoodNews(world) {
  if (world.isOverruled) world.events.push('server.narrowed pro');
  else confirm(world);
  Object.assign(world, { denial: null, isQuestioning: false });
}

/** The connection stays, since it will hear when this is over. */
function deny(world, reason) {
  world.events.push(`server.refused ${reason}, listening`);
  Object.assign(world, { denial: reason, isOverruled: false, isOvertaken: world.isQuestioning });
}

const isUndisturbed = (world) => isLive(world) && !world.isAccount && !world.isQuestioning && !world.denial;

/** After an event about the license whose meaning is unknown, the session asks. */
const doubt = (reply, expect) => ({
  when: isUndisturbed,
  async act(scene) {
    send(207)(scene);
    await scene.answer('getCurrentLicense', reply);
  },
  expect,
});

const ending = (type, failure) => ({
  when: (world) => isOpen(world) && world.staysOpen && !world.isAccount,
  act: send(type),
  expect: (world) => fail(world, failure),
});

export const serverMoves = {
  'the server accepts and initializes': {
    when: (world) => isDialling(world) && world.kept !== 'with its user',
    async act(scene, before) {
      await initialize(scene);
      if (before.wasSubscribed) await scene.answer('subscribe', { status: 1 });
    },
    expect(world) {
      resend(world);
      if (!world.trial) world.events.push('server.published 1.0');
      if (world.trial !== 'signUp') return authorize(world);
      world.state = 'creatingAccount';
      world.wire.push('createAccount');
    },
  },
  'the server does not know the API key': {
    when: (world) => isDialling(world) && !world.kept,
    act: (scene) => initialize(scene, { status: 600 }),
    expect(world) {
      world.socket = 'open';
      fail(world, { reason: 'unavailable', name: 'AppNotFound', kind: 'setup' });
    },
  },
  'a gateway answers the dial with 502': {
    when: isDialling,
    act: ({ puppet }) => puppet.link.refuse(502),
    expect: (world) => lose(world, { kind: 'service', name: 'connection_lost' }),
  },
  'the dial is refused with 429': {
    when: isDialling,
    act: ({ puppet }) => puppet.link.refuse(429, [`Retry-After: ${BLOCK / 1000}`]),
    expect: (world) => block(world, lose),
  },
  'the redial restores the user': redial(OK, succeed),
  'the redial finds a deletion': redial({ status: 100 }, (world) => fail(world, { reason: 'revoked' })),

  'the account is created': {
    when: isIn('creatingAccount'),
    act: ({ puppet }) => puppet.reply('createAccount', { status: 1 }),
    expect: (world) => authorize(Object.assign(world, { account: 'created' })),
  },
  'the login is taken': {
    when: isIn('creatingAccount'),
    act: ({ puppet }) => puppet.reply('createAccount', { status: 202 }),
    expect: (world) => authorize(Object.assign(world, { account: 'taken' })),
  },
  'the password is too short': {
    when: isIn('creatingAccount'),
    act: ({ puppet }) => puppet.reply('createAccount', { status: 207 }),
    expect: (world) => fail(world, { name: 'AppUserPasswordTooShort', isAnswer: true }),
  },
  "the password is not that account's": refusal(
    200,
    { name: 'AppUserAlreadyExists' },
    ({ account }) => account === 'taken',
  ),

  'the server authorizes': {
    when: isIn('authorizing'),
    act: answerAuthorization(OK),
    expect: succeed,
  },
  'the server authorizes, but fails to subscribe': {
    when: (world) => world.state === 'authorizing' && world.staysOpen && !world.trial,
    act({ puppet }, before) {
      puppet.reply(authorization(before), OK);
      puppet.reply('subscribe', { status: 6 });
    },
    // A connection that would bring no verdict confirms nobody.
    expect: (world) => (world.events.push('server.narrowed pro'), fail(world, { kind: 'service' })),
  },
  'the server refuses a paused license': refusal(104, { reason: 'paused', name: 'LicensePaused' }),
  'the server refuses a blacklisted license': refusal(105, { reason: 'revoked', name: 'LicenseBlacklisted' }),
  'the server refuses the device, and the link tries its earlier id': {
    when: (world) => world.state === 'authorizing' && world.hasEarlierId,
    async act(scene, before) {
      answerAuthorization({ status: 502 })(scene, before);
      await scene.consume('dial');
      scene.puppet.accept();
      await scene.answer('initialize under the earlier id', APP_REPLY);
    },
    expect: (world) => (
      hangUp(world),
      resend(world),
      world.events.push('server.published 1.0'),
      authorize(world)
    ),
  },
  'the server refuses the earlier id too': refusal(
    502,
    { reason: 'otherDevice', name: 'ClientIDMismatch' },
    ({ hasEarlierId }) => hasEarlierId,
  ),
  'the quota is full': refusal(602, { kind: 'quota', name: 'AppSessionsQuotaExceeded' }, () => true),

  'the question is answered': {
    when: (world) => isAsked(world) && !world.isAccount,
    async act(scene, before) {
      scene.puppet.reply('getCurrentLicense', OK);
      if (before.isOvertaken) await scene.answer('getCurrentLicense', OK);
    },
    // The answer shows a renewal, but hides a pause.
    expect: (world) => (world.denial === 'paused' ? (world.isQuestioning = false) : hearGoodNews(world)),
  },
  'the question meets the rate limit': {
    when: (world) => isAsked(world) && !world.isAccount && !world.isOvertaken,
    act: ({ puppet }) => puppet.reply('getCurrentLicense', { status: 8, retry_after: BLOCK / 1000 }),
    expect: (world) => block(world, fail),
  },
  'the panel raises a doubt, and the server cannot answer': doubt({ status: 6 }, (world) =>
    fail(world, { kind: 'service' }),
  ),
  'the panel raises a doubt, and the question meets the rate limit': doubt(
    { status: 8, retry_after: BLOCK / 1000 },
    (world) => block(world, fail),
  ),
  'the panel says that the time is up': {
    when: isUndisturbed,
    act: send(2),
    expect: (world) => deny(world, 'expired'),
  },
  'the server authorizes an account that has license time': {
    when: (world) => world.state === 'authorizing' && world.grace === 0,
    act: answerAuthorization({ ...OK, time_left: 86_400 }),
    expect: succeed,
  },
  "the panel raises a doubt, and then says that the account's time is up": {
    when: (world) => isLive(world) && world.grace === 0,
    async act(scene) {
      send(300)(scene);
      await scene.consume('getCurrentAccount');
      scene.clock.advance(1);
      send(2)(scene);
    },
    expect: (world) => world.events.push('server.narrowed'),
  },
  'the panel pauses the license': {
    when: (world) => isOpen(world) && world.staysOpen && !world.isAccount && !world.denial,
    act: send(205),
    expect: (world) =>
      isLive(world) ? deny(world, 'paused') : fail(world, { reason: 'paused', name: 'LicensePaused' }),
  },
  'the panel unpauses the license': {
    when: (world) => world.denial === 'paused' && !world.isQuestioning,
    async act(scene) {
      send(206)(scene);
      await scene.answer('getCurrentLicense', OK);
    },
    expect: hearGoodNews,
  },
  'the panel blacklists the license': ending(201, { reason: 'revoked', name: 'LicenseBlacklisted' }),
  'the panel resets the license': ending(200, { reason: 'reset', name: 'LicenseClientIDReset' }),
  'the panel publishes a version': {
    when: (world) => isOpen(world) && world.staysOpen,
    act: ({ puppet }) => puppet.link.send(panelEvent(102).replace('}', ',"content":{"version":"2.0"}}')),
    expect: (world) => world.trial || world.events.push('server.published 2.0'),
  },

  'the connection drops': {
    when: isOpen,
    act: ({ puppet }) => puppet.link.drop(),
    expect: (world) => lose(world, { kind: 'network', name: 'connection_lost' }),
  },
  'the server closes for its rate limit': {
    when: isOpen,
    act: ({ puppet }) => puppet.link.close(4201, `rate limited, ${BLOCK / 1000} seconds left`),
    expect: (world) => block(world, lose),
  },
  'the server closes with 4100': {
    when: isOpen,
    act: ({ puppet }) => puppet.link.close(4100, 'disconnected from panel'),
    expect(world) {
      endCall(Object.assign(world, { socket: null }), 'closed');
      fail(world, {
        reason: 'disconnected',
        name: 'closed',
        kind: world.trial && 'service',
        isAnswer: false,
      });
    },
  },
  'the server answers the close frame': {
    when: isIn('closing'),
    act: ({ puppet }) => puppet.link.close(1000),
    expect: (world) => Object.assign(world, { state: 'idle', socket: null }),
  },
};
