import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { describeLicensing, memoryStore } from '../../src/licensing/index.js';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import {
  DAY,
  device,
  eventually,
  HOUR,
  MINUTE,
  onTestClock,
  pass,
  problemOf,
  reaches,
  standing,
  statuses,
} from './scene.js';

const test = suiteOf("Licensing's connection");

for (const dialect of DIALECTS) {
  test(`${dialect}: a license that is extended 5 s before it ends is out for a round trip at most`, async () => {
    const licenses = [{ key: 'SHORT-LICENSE', levels: ['pro'], duration: 10 * MINUTE }];
    const { emulator, activated, clock } = await onTestClock(
      { retry: undefined, heartbeat: false },
      { dialect, licenses },
    );
    const licensing = await activated({}, 'SHORT-LICENSE');
    const session = await licensing.session();
    await pass(clock, 10 * MINUTE - 8_000, licensing);
    await session.ping();
    clock.advance(3_000);
    emulator.panel.extendLicense('SHORT-LICENSE', DAY);
    clock.advance(5_000);
    // The clock stands still from here on.
    await eventually(
      () => licensing.hasLevel('pro') && licensing.getSnapshot().expiresAt > clock.now() + HOUR,
    );
  });

  test(`${dialect}: the heartbeat finds an upgrade, a downgrade and a renewal within a minute each`, async () => {
    const { emulator, activated, key, clock, authorizations } = await onTestClock(
      { retry: { minDelay: DAY } },
      { dialect },
    );
    const licensing = await activated();
    for (const levels of [['pro', 'gold'], ['gold']]) {
      emulator.panel.setLevels(key, levels);
      await pass(clock, MINUTE, licensing);
      assert.equal(licensing.getSnapshot().levels, levels);
    }
    emulator.panel.expireLicense(key);
    assert.ok((await reaches(licensing, { reason: 'expired' })).expiresAt <= clock.now());
    emulator.panel.extendLicense(key, DAY);
    await pass(clock, MINUTE, licensing);
    assert.equal([licensing.status, authorizations()], ['active', 1]);
  });

  test(`${dialect}: the heartbeat lifts no pause, even where its answer hides one`, async () => {
    const { emulator, activated, key, clock } = await onTestClock(
      {},
      { dialect, readings: { currentLicense: 'hides' } },
    );
    const licensing = await activated();
    emulator.panel.pauseLicense(key);
    if (dialect === 'envelope') await licensing.refresh();
    await reaches(licensing, { reason: 'paused' });
    const seen = statuses(licensing);
    await pass(clock, 3 * MINUTE, licensing);
    assert.equal(seen, ['locked paused']);
  });

  test(`${dialect}: another key on the session from session() gives the user nothing, and takes nothing`, async () => {
    const { emulator, activated } = await device({ dialect });
    const { spareLicense } = emulator.sample;
    const licensing = await activated();
    const seen = new Set();
    licensing.subscribe(({ status, levels }) => seen.add(`${status} ${levels}`));
    const session = await licensing.session();
    await Promise.allSettled([session.logout(), session.authorizeByLicense(spareLicense)]);
    await session.shutdown();
    await session
      .open({ apiKey: emulator.apiKey, clientId: 'other-id', license: spareLicense })
      .catch(() => {});
    emulator.panel.reinitializeLicense(spareLicense);
    await eventually(async () => (await licensing.refresh()).isOnline);
    assert.is((await (await licensing.session()).getCurrentLicense()).key, emulator.sample.license);
    assert.equal([...seen], ['active pro']);
  });
}

test('an application that unsubscribes the session hides no pause', async () => {
  const { emulator, activated, key } = await device();
  const licensing = await activated();
  await (await licensing.session()).setPanelEventsSubscription(false);
  emulator.panel.pauseLicense(key);
  await reaches(licensing, { reason: 'paused' });
});

test('a start that gets no answer after a disconnection is repeated', async () => {
  const { emulator, activated, open, outage } = await device();
  const first = await activated();
  emulator.panel.disconnect();
  await reaches(first, { reason: 'disconnected' });
  await first.close();
  const end = outage();
  const second = await open();
  assert.is(standing(second), 'locked disconnected');
  end();
  await reaches(second, { status: 'active' });
});

test('a Retry-After of a day holds nobody up for longer than a quarter of an hour', async () => {
  const { emulator, activated, open, clock } = await onTestClock();
  await (await activated()).close();
  emulator.faults.refuseHandshakes(429, { retryAfter: DAY, times: 1 });
  const licensing = await open();
  assert.is((await licensing.refresh()).problem.kind, 'rateLimit');
  clock.advance(15 * MINUTE);
  assert.equal([(await licensing.refresh()).isOnline, problemOf(licensing)], [true, null]);
});

for (const [name, kind, begin] of [
  [
    'a full quota',
    'quota',
    ({ faults }) => faults.failNext('initialize', 'AppSessionsQuotaExceeded', { times: 1e6 }),
  ],
  ["a gateway's 502", 'service', ({ faults }) => faults.refuseHandshakes(502)],
  ['a captive portal', 'network', ({ faults }) => faults.failLookups({ status: 200, body: '<html>' })],
]) {
  test(`${name} shows as the problem ${kind}, until it is over`, async () => {
    const { emulator, activated, open } = await device({}, { offlineFor: 0 });
    await (await activated()).close();
    const end = begin(emulator);
    const licensing = await open();
    assert.equal([standing(licensing), problemOf(licensing)], ['locked offline', kind]);
    assert.is(/internet/.test(describeLicensing(licensing.getSnapshot())), kind === 'network');
    end();
    assert.is((await reaches(licensing, { status: 'active' })).problem, null);
  });
}

test('the problem of a failed first activation goes by itself, and a wrong key is none', async () => {
  const { open, outage, key, clock } = await onTestClock();
  const licensing = await open();
  await rejection(licensing.activate('NO-SUCH-KEY'));
  assert.is(problemOf(licensing), null);
  outage();
  await rejection(licensing.activate(key));
  assert.is(problemOf(licensing), 'service');
  clock.advance(30_000);
  assert.is(problemOf(licensing), null);
});

test('after many quick wrong keys, the next one is told to wait at once', async () => {
  const { open, key, clock } = await onTestClock({ rateLimit: undefined });
  const licensing = await open();
  for (let count = 0; count < 18; count++)
    await rejection(licensing.activate('NO-SUCH-KEY'), { code: 'status' });
  const { retryAfter } = await rejection(licensing.activate(key), { code: 'rate_limited' });
  clock.advance(retryAfter);
  assert.is((await licensing.activate(key)).status, 'active');
});

test('the charts show each attempt of an outage', async () => {
  const seen = [];
  const inspect = ({ type, actorRef, snapshot }) => {
    if (type !== '@xstate.snapshot' || actorRef.id !== 'link 1') return;
    const state = JSON.stringify(snapshot.value).match(/live|\w+(?="\}*$)/)[0];
    if (seen.at(-1) !== state) seen.push(state);
  };
  const { emulator, activated } = await device({}, { inspect });
  const licensing = await activated();
  emulator.faults.refuseHandshakes(503, { times: 2 });
  seen.length = 0;
  emulator.faults.drop();
  await reaches(licensing, { isOnline: false });
  await reaches(licensing, { isOnline: true });
  await setImmediate();
  assert.equal(seen, [...Array(3).fill(['reconnecting', 'idle', 'connecting']).flat(), 'live']);
});

test('an abort counts when a listener calls it, and ends no other activation', async () => {
  const { emulator, activated, key } = await device();
  const licensing = await activated();
  const outcome = new Promise((resolve) =>
    licensing.subscribe(({ reason }) => {
      if (!reason) return;
      const controller = new AbortController();
      resolve(rejection(licensing.activate(emulator.sample.spareLicense, { signal: controller.signal })));
      controller.abort('enough');
    }),
  );
  emulator.panel.pauseLicense(key);
  assert.equal([await outcome, standing(licensing)], ['enough', 'locked paused']);
  const controller = new AbortController();
  const first = rejection(licensing.activate(key, { signal: controller.signal }));
  const second = licensing.activate(emulator.sample.spareLicense);
  controller.abort();
  await first;
  assert.is((await second).status, 'active');
});

test('timers that run once a minute, as in a hidden tab, cause no new authorization', async () => {
  const { activated, clock, authorizations, options } = await onTestClock({ offlineFor: 0 });
  const throttled = {
    now: () => clock.now(),
    setTimeout: (callback, delay) =>
      clock.setTimeout(callback, Math.ceil((clock.now() + delay) / MINUTE) * MINUTE - clock.now()),
    clearTimeout: (timer) => clock.clearTimeout(timer),
  };
  const licensing = await activated({ ...options, clock: throttled });
  const seen = statuses(licensing);
  await pass(clock, HOUR / 2, licensing);
  assert.equal([seen, authorizations()], [['active'], 1]);
});

test('the snapshot follows the published version, and remembers it offline', async () => {
  const { emulator, activated, open, outage } = await device();
  const licensing = await activated();
  assert.equal(licensing.getSnapshot().app, { name: 'Sample App', version: '1.0.0' });
  emulator.panel.setVersion('2.0.0');
  await eventually(() => licensing.getSnapshot().app.version === '2.0.0');
  await licensing.close();
  outage();
  assert.is((await open()).getSnapshot().app.version, '2.0.0');
});

test('no later answer on the same connection brings the old version back', async () => {
  const { emulator, activated, clock } = await onTestClock();
  const licensing = await activated();
  const version = () => licensing.getSnapshot().app.version;
  emulator.panel.setVersion('2.0.0');
  await eventually(() => version() === '2.0.0');
  await pass(clock, MINUTE, licensing);
  const afterHeartbeat = version();
  await licensing.refresh();
  assert.equal([afterHeartbeat, version()], ['2.0.0', '2.0.0']);

  emulator.faults.drop();
  emulator.panel.setVersion('3.0.0');
  await reaches(licensing, { isOnline: false });
  await pass(clock, 1_000, licensing);
  await reaches(licensing, { isOnline: true });
  assert.is(version(), '3.0.0');
});

test('a store that is always behind holds up no check', async () => {
  const { activated, clock } = await onTestClock({ offlineFor: 10_000 });
  const inner = memoryStore();
  // While it is slow, each load takes long enough for a tick to ask for another save.
  let isSlow = false;
  const load = async () => (await setImmediate(), isSlow && clock.advance(1_000), inner.load());
  const licensing = await activated({ store: { ...inner, load }, heartbeat: false });
  isSlow = true;
  const start = clock.now();
  const refreshed = licensing.refresh();
  await eventually(() => !licensing.actor.getSnapshot().hasTag('asking') || clock.now() > start + MINUTE);
  isSlow = false;
  assert.ok(clock.now() < start + MINUTE);
  assert.is((await refreshed).status, 'active');
});

const HANGING_UP = { stayConnected: false, recheckAfter: HOUR };

test('stayConnected: false sends two packets for each check, and hears of a revocation within recheckAfter', async () => {
  const { emulator, activated, key, clock } = await onTestClock(HANGING_UP);
  const licensing = await activated();
  await eventually(() => emulator.openConnections === 0);
  const { status, isOnline, problem } = licensing.getSnapshot();
  assert.equal([status, isOnline, problem], ['active', false, null]);
  emulator.panel.deleteLicense(key);
  await pass(clock, HOUR / 2 - MINUTE, licensing);
  assert.is(licensing.status, 'active');
  await pass(clock, HOUR / 2 + MINUTE, licensing);
  assert.is(standing(licensing), 'locked revoked');
  assert.equal(
    emulator.packets().map(({ operation }) => operation),
    ['initialize', 'authorizeByLicense', 'initialize', 'authorizeByLicense'],
  );
});

test('stayConnected: false connects for session(), and hangs up once it is idle', async () => {
  const { emulator, activated, clock } = await onTestClock(HANGING_UP);
  const licensing = await activated();
  const session = await licensing.session();
  for (let call = 0; call < 10; call++) {
    await pass(clock, 10_000, licensing);
    assert.is(await session.getVariable('feature-flags'), '{"export":true}');
  }
  await pass(clock, 30_000, licensing);
  await eventually(() => emulator.openConnections === 0);
  assert.equal([licensing.status, problemOf(licensing)], ['active', null]);
  assert.is((await licensing.session()).state, 'authorized');
});

test('stayConnected: false locks nobody out whose clock is past the expiry', async () => {
  const { activated, clock, authorizations } = await onTestClock(HANGING_UP, {
    readings: { timeLeft: 'timestamp' },
  });
  const fast = {
    now: () => clock.now() + 40 * DAY,
    setTimeout: (callback, delay) => clock.setTimeout(callback, delay),
    clearTimeout: (timer) => clock.clearTimeout(timer),
  };
  const licensing = await activated({ clock: fast });
  await reaches(licensing, { status: 'active', isOnline: true });
  assert.is(authorizations(), 2);
});

test.run();
