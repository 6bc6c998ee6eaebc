import * as assert from 'uvu/assert';
import { MAX_RETRY_AFTER } from '../../src/protocol/rate-limit.js';
import { fixChance, nextEvent, suiteOf } from '../support/harness.js';
import { cut } from './outage.js';
import { initialize, simulated, simulation } from './simulation.js';

const test = suiteOf('waits that many clients share');

const DAY = 86_400_000;

async function crowd(size: number) {
  const world = await simulation({ rateLimit: false });
  const users = Array.from({ length: size }, () => world.addSession({ endpoint: world.emulator.endpoint }));
  await Promise.all(users.map(({ session }) => initialize(session, world.emulator)));
  return { ...world, users };
}

/** Thirty fair draws cover less than a third of their range about once in a trillion runs. */
function assertSpread(moments: number[], from: number, to: number) {
  const [first, last] = [Math.min(...moments), Math.max(...moments)];
  assert.ok(first >= from && last <= to && last - first > (to - from) / 3, String(moments));
}

test('sessions that were blocked together return over a quarter of the block, and none early', async () => {
  const { emulator, users, run } = await crowd(30);
  emulator.faults.close(4201, 'rate limited, 300 seconds left');
  await Promise.all(users.map(({ session }) => nextEvent(session, 'reconnecting')));
  await run(376_000);
  assertSpread(
    users.map(({ dials }) => dials[1]),
    300_000,
    375_500,
  );
});

test('sessions that started together do not ping together', async () => {
  const { users, run } = await crowd(30);
  await run(20_000);
  assertSpread(
    users.map(({ sent }) => sent.find(({ frame }) => frame === 'ping').at),
    18_000,
    20_000,
  );
});

test('a failed question about the user is repeated up to a tenth early', async () => {
  fixChance(1);
  const { emulator, session, sent, run } = await simulated({ dialect: 'envelope' }, { heartbeat: false });
  emulator.faults.failNext('getCurrentLicense', 'InternalServerError');
  emulator.faults.send('{"type":18,"payload":{"id":18446744073709551615,"event_type":3}}');
  await nextEvent(session, 'error');
  await run(15_000);
  assert.equal(
    sent.slice(2).map(({ at }) => at),
    [0, 13_500],
  );
});

for (const [name, refuse] of Object.entries({
  'HTTP 429': (faults) => faults.refuseHandshakes(429, { retryAfter: DAY, times: 1 }),
  'HTTP 503': (faults) => faults.refuseHandshakes(503, { retryAfter: DAY, times: 1 }),
})) {
  test(`a wait of a day from ${name} is capped`, async () => {
    const scene = await simulated({}, { resume: false });
    refuse(scene.emulator.faults);
    await cut(scene);
    const retry = nextEvent(scene.session, 'reconnecting');
    scene.clock.advance(500);
    assert.is((await retry).error.retryAfter, MAX_RETRY_AFTER);
    await scene.run(MAX_RETRY_AFTER * 1.25 + 1000);
    assert.is(scene.session.state, 'authorized');
  });
}

test('a wait of a day in a close reason is capped, for a later connect() too', async () => {
  const { emulator, session, clock, dials } = await simulated({}, { reconnect: false });
  emulator.faults.close(4201, 'rate limited, 86400 seconds left');
  assert.is((await nextEvent(session, 'shutdown')).error.retryAfter, MAX_RETRY_AFTER);
  clock.advance(MAX_RETRY_AFTER);
  await session.connect();
  assert.equal(dials, [0, MAX_RETRY_AFTER]);
});

test.run();
