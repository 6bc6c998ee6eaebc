import * as assert from 'uvu/assert';
import { createRateLimiter } from '../../src/index.js';
import { cut } from '../recovery/outage.js';
import { initialize, simulated, simulation } from '../recovery/simulation.js';
import { DIALECTS, fixChance, nextEvent, record, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('limited by the server');
// These give exact moments. spread.test.ts shows how far chance moves them.
test.before.each(() => fixChance(0));

/** Checks that nothing reaches the emulator for `silence`, and that the session is back soon after. */
async function assertSilence({ emulator, session, clock, run }, silence: number) {
  const from = clock.now();
  emulator.clearReceived();
  await run(silence + 2000);
  const [first] = emulator.filter(({ kind }) => kind !== 'close');
  assert.ok(first.at - from >= silence, `${first.kind} after ${first.at - from} ms`);
  assert.is(session.state, 'authorized');
}

for (const rateLimit of [true, false]) {
  const pacer = rateLimit ? 'with the pacer' : 'without the pacer';

  for (const [reason, retryAfter] of [
    ['rate limited, 200 seconds left', 200_000],
    ['rate limited, 1 seconds left', 1000],
    ['rate limit hit', undefined],
  ] as const) {
    test(`${pacer}, 4201 "${reason}" is waited out in silence`, async () => {
      const scene = await simulated({}, { rateLimit });
      scene.emulator.faults.close(4201, reason);
      const { error } = await nextEvent(scene.session, 'reconnecting');
      assert.equal([error.code, error.retryable, error.retryAfter], ['rate_limited', true, retryAfter]);
      await assertSilence(scene, retryAfter ?? 60_000);
    });
  }

  for (const retryAfter of [90_000, undefined]) {
    test(`${pacer}, a 429 ${retryAfter ? 'with' : 'without'} Retry-After is waited out, then resumed`, async () => {
      const scene = await simulated({}, { rateLimit, reconnect: { minDelay: 100, maxDelay: 100 } });
      const reconnections = record(scene.session, 'reconnected');
      scene.emulator.faults.refuseHandshakes(429, { retryAfter, times: 1 });
      await cut(scene);
      scene.clock.advance(100);
      await nextEvent(scene.session, 'reconnecting');
      await assertSilence(scene, retryAfter ?? 60_000);
      assert.equal(reconnections, [{ resumed: true }]);
    });
  }

  test(`${pacer}, a 429 from the balancer is waited out`, async () => {
    const scene = await simulated({}, { rateLimit, resume: false });
    scene.emulator.faults.failLookups({ status: 429, body: '' }, { times: 1 });
    await cut(scene);
    scene.clock.advance(500);
    await nextEvent(scene.session, 'reconnecting');
    await assertSilence(scene, 60_000);
  });
}

test("the emulator's own five-minute block is sat out with one dial, which learns its length", async () => {
  const server = { rateLimit: { actions: 10, window: 60_000, block: 300_000 } };
  const { session, dials, run } = await simulated(server, { rateLimit: false, timeout: 0 });
  const reads = Promise.all(Array.from({ length: 8 }, () => session.getVariable('motd')));
  await run(303_000);
  assert.is((await reads).length, 8);
  assert.equal([dials.length, dials[1] >= 60_000, dials[2] >= 300_000], [3, true, true]);
});

test('a call that times out in the silence has the rate limit as its cause, and the wait', async () => {
  const { emulator, session, run } = await simulated();
  emulator.faults.close(4201, 'rate limited, 200 seconds left');
  const { error } = await nextEvent(session, 'reconnecting');
  const failed = rejection(session.getVariable('motd'), { code: 'timed_out', retryAfter: 200_000 });
  await run(15_000);
  assert.is((await failed).cause, error);
});

test('a later connect() keeps the silence that a 429 asked for', async () => {
  const { emulator, run, addSession } = await simulation();
  const { session, dials } = addSession({ endpoint: emulator.endpoint });
  emulator.faults.refuseHandshakes(429, { retryAfter: 40_000, times: 1 });
  await rejection(session.connect(), { code: 'rate_limited', retryAfter: 40_000, retryable: true });
  const connected = session.connect();
  await run(40_000);
  await connected;
  assert.equal(dials, [0, 40_000]);
});

test('a 4201 for one session silences all that share its limiter, heartbeats included', async () => {
  const { emulator, clock, run, addSession } = await simulation();
  const rateLimit = createRateLimiter({ clock });
  const [limited, other] = [addSession({ rateLimit }), addSession({ rateLimit })];
  await initialize(limited.session, emulator);
  await initialize(other.session, emulator);
  emulator.faults.close(4201, 'rate limited, 45 seconds left', { connection: 1 });
  await nextEvent(limited.session, 'reconnecting');
  const read = other.session.getVariable('motd');
  await run(45_000);
  await read;
  assert.equal(
    other.sent.map(({ at }) => at),
    [0, 45_000, 45_000],
  );
});

for (const dialect of DIALECTS) {
  test(`${dialect}: a RateLimited status fails its call as retryable, and no other`, async () => {
    const { emulator, session } = await simulated({ dialect });
    emulator.faults.failNext('getVariable', 'RateLimited');
    const [refused, served] = [session.getVariable('motd'), session.getVariable('motd')];
    await rejection(refused, { code: 'status', statusName: 'RateLimited', retryable: true });
    await served;
    assert.equal([session.state, emulator.packets('getVariable').length], ['authorized', 2]);
  });

  test(`${dialect}: RateLimited while starting over revokes nothing, and is waited out`, async () => {
    const scene = await simulated({ dialect }, { resume: false });
    scene.emulator.faults.failNext('authorizeByLicense', 'RateLimited');
    await cut(scene);
    scene.clock.advance(500);
    await nextEvent(scene.session, 'reconnecting');
    assert.ok(scene.session.hasLevel('pro'));
    await assertSilence(scene, 60_000);
  });
}

test.run();
