import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { DIALECTS, record, rejection, suiteOf } from '../support/harness.js';
import { APP_FIELDS, IDENTITY, holdsLookups, scripted } from '../support/scripted-server.js';

const test = suiteOf('the initialize deadline');

for (const dialect of DIALECTS) {
  test(`${dialect}: a refused initialize does not restart the 15 s, whose end is final`, async () => {
    const clock = new SimulatedClock();
    const { server, session, answer } = await scripted(dialect, 'connected', { clock, reconnect: true });
    const shutdowns = record(session, 'shutdown');
    clock.increment(10_000);
    await rejection(answer(session.initialize(IDENTITY), '"status":2'), { statusName: 'InvalidAPIKey' });
    const second = rejection(session.initialize(IDENTITY), { code: 'timed_out', message: /15 s/ });
    clock.increment(4_999);
    assert.is(session.state, 'awaitingInit');
    clock.increment(1);
    assert.is(session.state, 'closed');
    await second;
    assert.equal(
      shutdowns.map(({ code, error }) => [code, error.code]),
      [[null, 'timed_out']],
    );
    await server.until(() => server.openLinks === 0);
  });

  test(`${dialect}: a second try that succeeds in the last millisecond lifts the deadline`, async () => {
    const clock = new SimulatedClock();
    const { session, answer } = await scripted(dialect, 'connected', { clock });
    await rejection(answer(session.initialize(IDENTITY), '"status":2'));
    clock.increment(14_999);
    await answer(session.initialize(IDENTITY), APP_FIELDS);
    clock.increment(60_000);
    assert.is(session.state, 'initialized');
  });
}

test('the 15 s start when the socket opens, not with the lookup', async () => {
  const clock = new SimulatedClock();
  const { server, session } = await scripted('flat', 'idle', { clock }, holdsLookups);
  const connecting = session.connect();
  await server.until(() => server.lookups.length);
  clock.increment(14_000);
  server.lookups[0].end(`{"endpoint":"${server.endpoint}"}`);
  await connecting;
  clock.increment(14_999);
  assert.is(session.state, 'awaitingInit');
  clock.increment(1);
  assert.is(session.state, 'closed');
});

test('each connect gets 15 s of its own, whatever the timeout option says', async () => {
  const clock = new SimulatedClock();
  const { session } = await scripted('flat', 'connected', { clock, timeout: 0 });
  clock.increment(14_000);
  await session.shutdown();
  await session.connect();
  clock.increment(14_999);
  assert.is(session.state, 'awaitingInit');
  clock.increment(1);
  assert.is(session.state, 'closed');
});

test("the server's own close for the deadline is timed_out too", async () => {
  const { server, session } = await scripted('flat', 'connected', { reconnect: true });
  const call = session.initialize(IDENTITY);
  server.peer.socket.close(4202);
  await rejection(call, { code: 'timed_out', closeCode: 4202 });
  assert.is(session.state, 'closed');
});

test.run();
