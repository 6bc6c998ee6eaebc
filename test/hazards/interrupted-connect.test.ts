import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { record, rejection, suiteOf } from '../support/harness.js';
import {
  IDENTITY,
  holdsLookups,
  initializes,
  neverUpgrades,
  scripted,
  startScriptedServer,
} from '../support/scripted-server.js';
import { watchForStrays } from './strays.js';

const test = suiteOf('an interrupted connect');

for (const way of ['balancer', 'fixed endpoint']) {
  test(`connect, shutdown and connect in one tick leave one socket and a usable session (${way})`, async () => {
    const assertNoStrays = watchForStrays();
    const node = await startScriptedServer('flat', initializes);
    const aim = way === 'balancer' ? { balancerUrl: node.balancerUrl } : { endpoint: node.endpoint };
    const { session } = await scripted('flat', 'idle', { ...aim, reconnect: true });
    const shutdowns = record(session, 'shutdown');
    await Promise.all([
      rejection(session.connect(), { code: 'shutdown' }),
      rejection(session.initialize(IDENTITY), { code: 'shutdown' }),
      session.shutdown(),
      session.connect(),
      session.initialize(IDENTITY),
    ]);
    await node.until(() => node.openLinks === 1);
    await session.ping();
    assert.equal([node.peers.length, node.frames.length, shutdowns.length], [1, 1, 1]);
    await assertNoStrays();
  });
}

test('shutdown and connect in one tick replace an open socket, though the server is deaf to the close', async () => {
  const { server, session } = await scripted('flat', 'license', {}, initializes);
  const old = server.peer;
  old.socket.pause();
  const states = record(session, 'state');
  await Promise.all([
    rejection(session.getVariable('motd'), { code: 'shutdown' }),
    session.shutdown(),
    session.connect(),
    session.initialize(IDENTITY),
  ]);
  assert.equal(states, [
    'shuttingDown',
    'closed',
    'balancerLookup',
    'connecting',
    'awaitingInit',
    'initialized',
  ]);
  old.socket.resume();
  await old.closed;
  await session.ping();
});

test('a lookup that is answered after the shutdown opens no socket', async () => {
  const stale = await startScriptedServer('flat');
  const { server, session } = await scripted('flat', 'idle', {}, holdsLookups);
  const connecting = rejection(session.connect(), { code: 'shutdown' });
  await server.until(() => server.lookups.length);
  const stopping = session.shutdown();
  server.lookups[0].end(`{"endpoint":"${stale.endpoint}"}`);
  await Promise.all([connecting, stopping]);

  // A whole connect leaves a stale one the time to show itself.
  server.behaviours = [];
  assert.is((await session.connect()).endpoint, server.endpoint);
  await session.ping();
  assert.equal([stale.handshakes.length, server.handshakes.length], [0, 1]);
});

const WAYS_OUT = {
  'a timeout': [{ code: 'timed_out', retryable: true }, ({ clock }) => clock.increment(15_000)],
  'an abort': [{ name: 'AbortError' }, ({ controller }) => controller.abort()],
  'a shutdown': [{ code: 'shutdown' }, ({ session }) => session.shutdown()],
};

for (const [name, [expected, leave]] of Object.entries(WAYS_OUT)) {
  test(`${name} frees a peer that never upgrades, with no uncaught error`, async () => {
    const assertNoStrays = watchForStrays();
    const [clock, controller] = [new SimulatedClock(), new AbortController()];
    const { server, session } = await scripted('flat', 'idle', { clock, reconnect: true }, neverUpgrades);
    const connecting = rejection(session.connect({ signal: controller.signal }), expected);
    await server.until(() => server.handshakes.length);
    await leave({ clock, controller, session });
    await connecting;
    assert.is(session.state, 'closed');
    await server.until(() => server.openLinks === 0);
    await assertNoStrays();
  });
}

test.run();
