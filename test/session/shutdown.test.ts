import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { DIALECTS, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import {
  IDENTITY,
  LICENSE,
  PATIENTLY,
  acceptsLicenses,
  initializes,
  scripted,
} from '../support/scripted-server.js';
import { ROUTES, reach } from './routes.js';

const test = suiteOf('shutdown');

const BY_US = { code: null, reason: '' };

async function assertReusable({ server, session }) {
  server.behaviours = [initializes, acceptsLicenses];
  await session.connect();
  assert.equal([session.state, session.entitlement.status], ['awaitingInit', 'none']);
  assert.is(server.peer.headers['resume-id'], undefined);
  await session.initialize(IDENTITY);
  await session.authorizeByLicense(LICENSE);
  assert.ok(session.hasLevel('pro'));
}

for (const [name, { state, stage, behaviours = [], minDelay = 1, serve }] of Object.entries(ROUTES)) {
  test(`a session that is ${name} shuts down, leaves nothing open and can be used again`, async () => {
    const scene = await scripted('flat', stage, { reconnect: { minDelay } }, ...behaviours);
    const { server, session } = scene;
    const shutdowns = record(session, 'shutdown');
    const unfinished = stage === 'idle' && serve ? [session.connect()] : [];
    await serve?.(server);
    await reach(session, state);
    if (state !== 'idle') unfinished.push(session.ping());

    const failures = unfinished.map((call) => rejection(call, { code: 'shutdown' }));
    await Promise.all([session.shutdown(PATIENTLY), ...failures]);
    assert.equal([session.state, session.isConnected, session.hasLevel('pro')], ['closed', false, false]);
    await session.shutdown();
    assert.equal(shutdowns, state === 'idle' ? [] : [BY_US]);
    await server.until(() => server.openLinks === 0);
    await assertReusable(scene);
  });
}

for (const dialect of DIALECTS) {
  test(`${dialect}: shutdown closes with 1000 and sends no packet`, async () => {
    const { server, session } = await scripted(dialect, 'license');
    const states = record(session, 'state');
    await session.shutdown(PATIENTLY);
    assert.is(await server.peer.closed, 1000);
    assert.is(server.frames.length, 2);
    assert.equal(states, ['shuttingDown', 'closed']);
  });
}

test('the entitlement and the open calls end at once, before the server has answered the close', async () => {
  const { server, session } = await scripted('flat', 'license');
  server.peer.socket.pause();
  const call = session.getVariable('motd');
  const shutdowns = [session.shutdown(PATIENTLY), session.shutdown()];
  assert.equal([session.isConnected, session.hasLevel('pro')], [false, false]);
  await rejection(call, { code: 'shutdown' });
  assert.is(session.state, 'shuttingDown');
  server.peer.socket.resume();
  await Promise.all(shutdowns);
});

test('an authorization or a panel event that crosses the close frame is not heard', async () => {
  const { server, session } = await scripted('flat', 'initialized', {}, acceptsLicenses);
  const heard = [record(session, 'entitlement'), record(session, 'panel')];
  const call = rejection(session.authorizeByLicense(LICENSE), { code: 'shutdown' });
  server.peer.event('"event_type":102');
  await Promise.all([session.shutdown(PATIENTLY), call]);
  assert.equal(heard, [[], []]);
});

const FAILURES = {
  timed_out: ({ clock }) => clock.increment(2000),
  connection_lost: ({ server }) => server.peer.tcp.resetAndDestroy(),
  // Opcode 3 is reserved.
  protocol_error: ({ server }) => server.peer.tcp.write(Buffer.from([0x83, 0])),
};

for (const [code, cause] of Object.entries(FAILURES)) {
  async function failing(end) {
    const clock = new SimulatedClock();
    const scene = await scripted('flat', 'license', { clock, reconnect: true });
    scene.server.peer.socket.pause();
    const shutdowns = record(scene.session, 'shutdown');
    const outcome = end(scene.session);
    cause({ ...scene, clock });
    await outcome;
    assert.equal([scene.session.state, shutdowns.length, shutdowns[0].code], ['closed', 1, null]);
    await assertReusable(scene);
  }

  test(`a shutdown that fails with ${code} still ends closed, and its repeat succeeds`, () =>
    failing((session) => Promise.all([rejection(session.shutdown(), { code }), session.shutdown()])));

  test(`disposal does not throw ${code}`, () => failing((session) => session[Symbol.asyncDispose]()));
}

test('an abort ends the wait for a shutdown, not the shutdown', async () => {
  const { session } = await scripted('flat', 'license');
  const closed = nextEvent(session, 'shutdown');
  assert.is(await rejection(session.shutdown({ ...PATIENTLY, signal: AbortSignal.abort('hurry') })), 'hurry');
  assert.equal(await closed, BY_US);
});

test('a shutdown with bad options rejects, and closes all the same', async () => {
  const { session } = await scripted('flat', 'license');
  await rejection(session.shutdown({ timeout: -1 }), { code: 'invalid_argument' });
  assert.not(session.isConnected);
  await reach(session, 'closed');
});

test('a session that the server closed shuts down as a no-op, and can be used again', async () => {
  const scene = await scripted('flat', 'license');
  const shutdowns = record(scene.session, 'shutdown');
  scene.server.peer.socket.close(1000, 'bye');
  await reach(scene.session, 'closed');
  await scene.session.shutdown();
  assert.equal(
    shutdowns.map(({ code, reason }) => [code, reason]),
    [[1000, 'bye']],
  );
  await assertReusable(scene);
});

test.run();
