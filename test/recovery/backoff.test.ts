import * as assert from 'uvu/assert';
import { DIALECTS, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { cut, outage } from './outage.js';
import { initialize, simulated, simulation } from './simulation.js';

const test = suiteOf('backoff');

const gapsOf = (moments: number[]) => moments.slice(1).map((moment, index) => moment - moments[index]);

function assertWithinUpperHalf(gaps: number[], ceilings: number[]) {
  assert.is(gaps.length, ceilings.length);
  for (const [index, gap] of gaps.entries()) {
    assert.ok(gap >= ceilings[index] / 2 && gap <= ceilings[index], `wait ${index + 1} of ${gaps}`);
  }
}

test('by default the waits double from half a second to 30 s, and stay there', async () => {
  const scene = await simulated({}, { resume: false });
  const restore = await outage(scene);
  await scene.run(900_000);
  const gaps = gapsOf(scene.dials);
  assert.ok(gaps.length > 30);
  assertWithinUpperHalf(gaps, [500, 1000, 2000, 4000, 8000, 16_000, ...gaps.slice(6).fill(30_000)]);
  restore();
  await scene.run(30_000);
  assert.is(scene.session.state, 'authorized');
});

for (const dialect of DIALECTS) {
  test(`${dialect}: against a server that accepts and closes, waits grow and the limit holds`, async () => {
    const reconnect = { attempts: 5, minDelay: 100, maxDelay: 10_000 };
    const { emulator, session, dials, run } = await simulated({ dialect }, { reconnect });
    const [retries, ends] = [record(session, 'reconnecting'), record(session, 'shutdown')];
    const close = () => emulator.faults.close(1000, 'bye');
    session.on('state', (state) => state === 'awaitingInit' && close());
    close();
    await nextEvent(session, 'reconnecting');
    await run(60_000);

    assertWithinUpperHalf(gapsOf(dials), [200, 400, 800, 1600, 3200]);
    assert.equal(
      retries.map(({ attempt, error }) => [attempt, error.closeCode]),
      [1, 2, 3, 4, 5].map((attempt) => [attempt, 1000]),
    );
    assert.equal([session.state, ends.length, ends[0].code, ends[0].reason], ['closed', 1, 1000, 'bye']);
  });
}

test('the count is reset by 30 s of working link, and by no less', async () => {
  const scene = await simulated({}, { reconnect: { minDelay: 1, maxDelay: 1 } });
  const attempts = [];
  for (const stretch of [0, 29_999, 30_000, 0]) {
    attempts.push((await cut(scene)).attempt);
    await scene.run(1 + stretch);
  }
  assert.equal(attempts, [1, 2, 3, 1]);
});

test('the waits grow even from a minDelay of 0', async () => {
  const scene = await simulated({}, { resume: false, reconnect: { minDelay: 0, attempts: 40 } });
  await outage(scene);
  await scene.run(60_000);
  assert.is(scene.session.state, 'backingOff');
});

test('the last attempt at resuming is followed by one try at a new session', async () => {
  const scene = await simulated({}, { reconnect: { attempts: 1 } });
  const reconnections = record(scene.session, 'reconnected');
  scene.emulator.faults.refuseHandshakes(503, { times: 1 });
  await cut(scene);
  await scene.run(500);
  assert.equal(reconnections, [{ resumed: false }]);
});

test('when the attempts run out, waiting calls fail with the last cause', async () => {
  const scene = await simulated({}, { reconnect: { attempts: 2 } });
  await outage(scene);
  const failed = rejection(scene.session.getVariable('motd'), { code: 'connection_lost', message: /503/ });
  await scene.run(1500);
  await failed;
  assert.equal([scene.session.state, scene.session.entitlement.status], ['closed', 'none']);
});

test('50 sessions that lose their link together spread their redials', async () => {
  const { emulator, run, addSession } = await simulation({ rateLimit: false });
  const users = Array.from({ length: 50 }, () => addSession());
  await Promise.all(users.map(({ session }) => initialize(session, emulator)));
  emulator.faults.drop();
  await Promise.all(users.map(({ session }) => nextEvent(session, 'reconnecting')));
  await run(500);

  assert.ok(users.every(({ session }) => session.state === 'initialized'));
  const moments = users.map(({ dials }) => dials[1]);
  // Fair draws from 250 moments miss either bound less than once in a billion runs.
  assert.ok(new Set(moments).size >= 25, String(moments));
  assert.ok(Math.max(...moments) - Math.min(...moments) >= 125, String(moments));
});

test.run();
