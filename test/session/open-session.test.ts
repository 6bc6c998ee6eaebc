import * as assert from 'uvu/assert';
import { openSession } from '../../src/index.js';
import { DIALECTS, defer, nextEvent, rejection, suiteOf } from '../support/harness.js';
import {
  CREDENTIALS,
  IDENTITY,
  LICENSE,
  LICENSE_FIELDS,
  PATIENTLY,
  acceptsAccounts,
  acceptsLicenses,
  aimedAt,
  answers,
  balancerSays,
  holdsLookups,
  initializes,
  neverUpgrades,
  scripted,
  startScriptedServer,
  subscribes,
} from '../support/scripted-server.js';

const test = suiteOf('openSession');

async function open(server, options, dialect = 'flat') {
  const session = await openSession({
    ...aimedAt(server, dialect),
    reconnect: true,
    ...IDENTITY,
    ...options,
  });
  defer(() => session.actor.stop());
  return session;
}

const SIGN_INS = [
  ['a license', { license: LICENSE }, 'authorized', { flat: [0, 2, 17], envelope: [1, 3] }],
  ['credentials', { credentials: CREDENTIALS }, 'authorized', { flat: [0, 3, 17], envelope: [1, 4] }],
  ['no user', {}, 'initialized', { flat: [0, 17], envelope: [1] }],
];

for (const dialect of DIALECTS) {
  for (const [name, signIn, state, types] of SIGN_INS) {
    test(`${dialect}: with ${name} it sends only the packets that it must`, async () => {
      const server = await startScriptedServer(
        dialect,
        initializes,
        acceptsLicenses,
        acceptsAccounts,
        subscribes,
      );
      const session = await open(server, signIn, dialect);
      assert.equal([session.state, session.hasLevel('pro')], [state, state === 'authorized']);
      await session.shutdown(PATIENTLY);
      assert.equal(
        server.frames.map((frame) => JSON.parse(frame).type),
        types[dialect],
      );
      assert.is(server.lookups.length, 1);
    });
  }
}

test('the subscription leaves with the authorization, so it costs no round trip', async () => {
  const server = await startScriptedServer('flat', initializes);
  const opening = open(server, { license: LICENSE });
  const [authorize, subscribe] = [await server.next(), await server.next()];
  assert.match(subscribe.text, '"subscribed":true');
  subscribe.reply('"status":1');
  authorize.reply(LICENSE_FIELDS);
  assert.is((await opening).state, 'authorized');
});

const closesWith = (code) => ({ packet: ({ peer }) => (peer.socket.close(code), true) });

const FAILURES = {
  'the lookup fails': [{ balancerCode: 101 }, balancerSays(503, '{"error_code":101}')],
  'the API key is refused': [{ statusName: 'InvalidAPIKey' }, answers({ flat: 0 }, '"status":2')],
  'the license is refused': [
    { statusName: 'LicenseExpired' },
    initializes,
    answers({ flat: 2 }, '"status":103'),
  ],
  'the subscription is refused': [
    { status: 6 },
    initializes,
    acceptsLicenses,
    answers({ flat: 17 }, '"status":6'),
  ],
  'the server closes': [{ closeCode: 4204 }, closesWith(4204)],
};

for (const [name, [expected, ...behaviours]] of Object.entries(FAILURES)) {
  test(`when ${name} it rejects with the cause and leaves nothing open`, async () => {
    const server = await startScriptedServer('flat', ...behaviours);
    await rejection(open(server, { license: LICENSE }), expected);
    await server.until(() => server.openLinks === 0);
  });
}

const WAITS = {
  lookup: [(server) => server.lookups.length, holdsLookups],
  dial: [(server) => server.handshakes.length, neverUpgrades],
  initialize: [(server) => server.frames.length],
  authorization: [(server) => server.frames.length === 3, initializes],
};

for (const [name, [isWaiting, ...behaviours]] of Object.entries(WAITS)) {
  test(`an abort during the ${name} rejects with its reason and leaves nothing open`, async () => {
    const server = await startScriptedServer('flat', ...behaviours);
    const controller = new AbortController();
    const opening = open(server, { license: LICENSE, signal: controller.signal });
    await server.until(() => isWaiting(server));
    controller.abort('enough');
    assert.is(await rejection(opening), 'enough');
    await server.until(() => server.openLinks === 0);
  });
}

test('an abort after it has resolved does nothing', async () => {
  const server = await startScriptedServer('flat', initializes, subscribes);
  const controller = new AbortController();
  const session = await open(server, { signal: controller.signal });
  controller.abort();
  await session.ping();
});

test('bad input is refused before anything is dialled', async () => {
  const server = await startScriptedServer('flat');
  for (const [options, message] of [
    [{ apiKey: undefined }, /apiKey/],
    [{ clientId: 'pc' }, /clientId/],
    [{ license: '' }, /license/],
    [{ license: null }, /license/],
    [{ credentials: { login: 'alice' } }, /password/],
    [{ license: LICENSE, credentials: CREDENTIALS }, /not both/],
    [{ signal: 'stop' }, /signal/],
    [{ timeout: -1 }, /timeout/],
  ]) {
    await rejection(open(server, options), { code: 'invalid_argument', message });
  }
  assert.is(server.lookups.length, 0);
});

const SIGN_IN = { ...IDENTITY, license: LICENSE };

test('open() leaves a session closed when it fails, and can then be called again', async () => {
  const { server, session } = await scripted('flat', 'idle', {}, answers({ flat: 0 }, '"status":2'));
  await rejection(session.open(SIGN_IN), { statusName: 'InvalidAPIKey' });
  assert.is(session.state, 'closed');
  server.behaviours = [initializes, acceptsLicenses, subscribes];
  await session.open(SIGN_IN);
  assert.ok(session.hasLevel('pro'));
});

for (const [reason, retryAfter] of [
  ['rate limited, 250 seconds left', 250_000],
  ['rate limit hit', undefined],
]) {
  test(`a rate limit that outlasts the timeout fails it at once: ${reason}`, async () => {
    const server = await startScriptedServer('flat');
    const failed = rejection(open(server, SIGN_IN), { code: 'rate_limited', closeCode: 4201, retryAfter });
    (await server.next()).peer.socket.close(4201, reason);
    await failed;
    assert.is(server.peers.length, 1);
  });
}

test('a shorter rate limit is waited out', async () => {
  const server = await startScriptedServer('flat');
  const opened = open(server, { ...SIGN_IN, reconnect: { minDelay: 1 } });
  const { peer } = await server.next();
  server.behaviours = [initializes, acceptsLicenses, subscribes];
  peer.socket.close(4201, 'rate limited, 0 seconds left');
  assert.ok((await opened).hasLevel('pro'));
});

test('open() on a live session is refused, and leaves it alone', async () => {
  const { session } = await scripted('flat', 'license');
  await rejection(session.open(SIGN_IN), { code: 'invalid_state' });
  assert.ok(session.hasLevel('pro'));
});

for (const state of ['balancerLookup', 'connecting', 'awaitingInit', 'initialized']) {
  test(`an open() that is shut down in ${state} does not meddle with the next`, async () => {
    const { server, session } = await scripted('flat', 'idle', {}, initializes, acceptsLicenses, subscribes);
    const entered = nextEvent(session, 'state', (now) => now === state);
    const first = rejection(session.open({ ...SIGN_IN, clientId: 'the-first' }), { code: 'shutdown' });
    await entered;
    await Promise.all([first, session.shutdown(PATIENTLY), session.open(SIGN_IN)]);
    assert.ok(session.hasLevel('pro'));
    assert.match(server.frames.at(-3), IDENTITY.clientId);
  });
}

test.run();
