import * as assert from 'uvu/assert';
import { createRateLimiter } from '../../src/index.js';
import { cut } from '../recovery/outage.js';
import { initialize, signIn, simulation } from '../recovery/simulation.js';
import { DIALECTS, record, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('the budget');

/** One session against the emulator's published limits. */
async function paced(server = {}, client = {}) {
  const world = await simulation(server);
  const user = world.addSession({ endpoint: world.emulator.endpoint, ...client });
  await initialize(user.session, world.emulator);
  return { ...world, ...user };
}

const burst = (session, count: number) =>
  Promise.allSettled(Array.from({ length: count }, (_, index) => session.setSessionValue('key', `${index}`)));
const failuresOf = async (calls) => (await calls).flatMap(({ reason }) => reason?.code ?? []);
const wasLimited = (emulator) =>
  emulator.filter((entry) => entry.code === 4201 || entry.status === 'RateLimited').length > 0;

/** The most that left within any one stretch of this length. */
const busiest = (sent, window: number) =>
  Math.max(...sent.map(({ at: from }) => sent.filter(({ at }) => at >= from && at < from + window).length));

for (const dialect of DIALECTS) {
  test(`${dialect}: without the pacer, a burst is limited by the emulator`, async () => {
    const { emulator, session } = await paced({ dialect }, { rateLimit: false, reconnect: false });
    assert.is((await failuresOf(burst(session, 60))).length, 1);
    await emulator.waitFor((entry) => entry.code === 4201 || entry.status === 'RateLimited');
  });

  test(`${dialect}: 56 go at once and the rest in order, and the wait is not held against them`, async () => {
    const { emulator, session, sent, run } = await paced({ dialect });
    const calls = burst(session, 300);
    assert.is(sent.length, 56);
    await run(6 * 63_000);
    assert.equal([await failuresOf(calls), wasLimited(emulator), busiest(sent, 63_000)], [[], false, 56]);
    assert.equal(
      emulator.packets('setSessionValue').map(({ fields }) => Number(fields.value)),
      [...Array(300).keys()],
    );
  });

  test(`${dialect}: packets, repeats, pings and rebuilding share one budget across reconnects`, async () => {
    const { emulator, clock, run, addSession } = await simulation({ dialect });
    const { session, sent, dials } = addSession({ endpoint: emulator.endpoint, timeout: 0 });
    await signIn(session, emulator);
    const calls = [];
    for (let round = 0; round < 12; round++) {
      emulator.faults.dropNext('getVariable');
      for (let count = 0; count < 20; count++) calls.push(session.getVariable('motd'), session.ping());
      await run(20_000);
    }
    let isDone = false;
    const all = Promise.all(calls).finally(() => (isDone = true));
    while (!isDone && clock.elapsed < 3_600_000) await run(63_000);
    await all;
    assert.equal([dials.length, wasLimited(emulator), busiest(sent, 63_000)], [13, false, 56]);
  });

  test(`${dialect}: calls that wait for the pacer outlive a blip`, async () => {
    const scene = await paced({ dialect });
    const calls = burst(scene.session, 100);
    await scene.settle();
    await cut(scene);
    await scene.run(2 * 63_000);
    assert.is((await failuresOf(calls)).length, 0);
  });

  test(`${dialect}: with the budget spent the dial waits, so initialize meets its deadline`, async () => {
    const { emulator, session, sent, dials, run } = await paced({ dialect });
    await burst(session, 55);
    await session.shutdown();
    const again = initialize(session, emulator);
    await run(63_000);
    await again;
    assert.equal([dials, sent.at(-1).at, session.state], [[0, 63_000], 63_000, 'initialized']);
  });
}

test('the margin covers packets that are held up for 2.9 s and arrive bunched', async () => {
  const { emulator, session, clock, run } = await paced({}, { heartbeat: false });
  await run(63_000);
  const release = emulator.faults.stall();
  const calls = burst(session, 112);
  clock.advance(2900);
  release();
  await run(63_000);
  assert.equal([await failuresOf(calls), wasLimited(emulator)], [[], false]);
});

test('a second try at initialize is not held back by a spent budget', async () => {
  const { emulator, addSession } = await simulation();
  const { session } = addSession({ rateLimit: { actions: 1 } });
  await session.connect();
  await rejection(session.initialize({ apiKey: 'x'.repeat(21), clientId: 'device' }));
  await session.initialize({ apiKey: emulator.apiKey, clientId: 'device' });
  assert.is(session.state, 'initialized');
});

test('a heartbeat that waits for the pacer is not taken for a dead link', async () => {
  const { session, run } = await paced();
  const retries = record(session, 'reconnecting');
  await burst(session, 55);
  await run(200_000);
  assert.equal(retries, []);
});

test('the window slides, and its size can be set', async () => {
  const { session, sent, run } = await paced({}, { rateLimit: { actions: 3, window: 1000 } });
  await run(400);
  void burst(session, 6);
  await run(3000);
  assert.equal(
    sent.map(({ at }) => at),
    [0, 400, 400, 1000, 1400, 1400, 2000],
  );
});

test('a call aborted in the line is never sent, and costs nothing', async () => {
  const { emulator, session, run } = await paced({}, { rateLimit: { actions: 1, window: 1000 } });
  const controller = new AbortController();
  const aborted = rejection(session.authorizeByLicense(emulator.sample.license, controller));
  const next = session.getVariable('motd');
  controller.abort();
  await run(1000);
  await Promise.all([aborted, next]);
  assert.is(emulator.packets('authorizeByLicense').length, 0);
});

test('a queue past its limit refuses at once, and takes calls again when there is room', async () => {
  const client = { rateLimit: { actions: 2, window: 1000 }, limits: { maxQueuedRequests: 3 } };
  const { session, run } = await paced({}, client);
  const accepted = burst(session, 4);
  await rejection(session.getVariable('motd'), { code: 'limit_exceeded', message: /maxQueuedRequests/ });
  await run(1000);
  const later = burst(session, 2);
  await run(2000);
  assert.equal([await failuresOf(accepted), await failuresOf(later)], [[], []]);
});

test('the limit also bounds what piles up during an outage', async () => {
  const scene = await paced({}, { limits: { maxQueuedRequests: 3 } });
  await cut(scene);
  const calls = burst(scene.session, 5);
  await scene.run(500);
  assert.equal(await failuresOf(calls), ['limit_exceeded', 'limit_exceeded']);
});

test('shutdown fails the calls in the line and leaves no timer', async () => {
  const { emulator, session, clock } = await paced({}, { rateLimit: { actions: 1 } });
  const calls = burst(session, 2);
  await session.shutdown();
  await emulator.close();
  assert.equal([await failuresOf(calls), clock.timerCount], [['shutdown', 'shutdown'], 0]);
});

for (const isShared of [true, false]) {
  test(`three sessions ${isShared ? 'with one limiter stay within' : 'with a limiter each cross'} the address's limit`, async () => {
    const { emulator, clock, run, addSession } = await simulation();
    const rateLimit = isShared ? createRateLimiter({ clock }) : true;
    const users = [1, 2, 3].map(() => addSession({ rateLimit, reconnect: false }));
    for (const { session } of users) await initialize(session, emulator);
    const calls = Promise.all(users.map(({ session }) => burst(session, 50))).then((lists) => lists.flat());
    await run(3 * 63_000);
    assert.equal(new Set(await failuresOf(calls)), new Set(isShared ? [] : ['rate_limited']));
  });
}

test("a newcomer's initialize passes another session's long line", async () => {
  const { emulator, clock, run, addSession } = await simulation();
  const options = { endpoint: emulator.endpoint, rateLimit: createRateLimiter({ clock }) };
  const [busy, newcomer] = [addSession(options), addSession(options)];
  await initialize(busy.session, emulator);
  void burst(busy.session, 500);
  const joined = initialize(newcomer.session, emulator);
  await run(63_000);
  await joined;
  assert.equal([newcomer.dials, newcomer.sent[0].at], [[63_000], 63_000]);
});

test('a failed dial gives its place back to a shared limiter', async () => {
  const { emulator, clock, addSession } = await simulation();
  const rateLimit = createRateLimiter({ actions: 1, clock });
  emulator.faults.refuseHandshakes(503, { times: 1 });
  await rejection(addSession({ rateLimit }).session.connect());
  await initialize(addSession({ rateLimit }).session, emulator);
  assert.is(emulator.runCount('initialize'), 1);
});

test('an application that retries initialize in a loop cannot earn a 4201', async () => {
  const { emulator, run, addSession } = await simulation();
  const { session, sent } = addSession({ reconnect: false });
  await session.connect();
  emulator.faults.failNext('initialize', 'AppSessionsQuotaExceeded', { times: Infinity });
  const retry = () =>
    session
      .initialize({ apiKey: emulator.apiKey, clientId: 'device' })
      .catch(() => session.isConnected && retry());
  const retried = retry();
  await run(15_000);
  await retried;
  assert.ok(sent.length <= 60, `${sent.length} packets`);
});

test.run();
