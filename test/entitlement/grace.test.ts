import * as assert from 'uvu/assert';
import { cut, outage } from '../recovery/outage.js';
import { simulated } from '../recovery/simulation.js';
import { DIALECTS, authorized, defer, nextEvent, record, suiteOf } from '../support/harness.js';

const test = suiteOf('grace');

const OFFLINE = { status: 'none', levels: [], expiresAt: null, reason: 'Offline' };

for (const dialect of DIALECTS) {
  test(`${dialect}: it holds for two minutes offline, lapses, and returns with the server`, async () => {
    const scene = await simulated({ dialect });
    const { session, run } = scene;
    const [before, changes] = [session.entitlement, record(session, 'entitlement')];
    const restore = await outage(scene);
    await run(119_999);
    assert.ok(session.hasLevel('pro'));
    await run(1);
    assert.equal([session.entitlement, session.hasLevel('pro')], [OFFLINE, false]);
    restore();
    await run(30_000);
    assert.equal(changes, [OFFLINE, before]);
  });

  test(`${dialect}: each outage has a whole grace of its own`, async () => {
    const scene = await simulated({ dialect }, { grace: 5000, reconnect: { minDelay: 500, maxDelay: 500 } });
    const changes = record(scene.session, 'entitlement');
    for (let round = 0; round < 3; round++) {
      const restore = await outage(scene);
      await scene.run(4000);
      restore();
      await scene.run(2000);
    }
    assert.equal([changes, scene.session.state], [[], 'authorized']);
  });

  test(`${dialect}: a server that accepts us and never vouches does not prolong it`, async () => {
    const scene = await simulated({ dialect }, { grace: 20_000 });
    for (const question of ['getCurrentLicense', 'authorizeByLicense'] as const) {
      scene.emulator.faults.failNext(question, 'InternalServerError', { times: Infinity });
    }
    await cut(scene);
    await scene.run(20_000);
    assert.equal(scene.session.entitlement, OFFLINE);
  });

  test(`${dialect}: a pause outlasts the grace`, async () => {
    const scene = await simulated({ dialect });
    scene.emulator.panel.pauseLicense(scene.emulator.sample.license);
    await nextEvent(scene.session, 'entitlement');
    const restore = await outage(scene);
    const changes = record(scene.session, 'entitlement');
    await scene.run(150_000);
    restore();
    await scene.run(30_000);
    assert.equal([scene.session.isConnected, changes], [true, []]);
  });
}

test('a grace of 0 ends it with the link, and Infinity never does', async () => {
  for (const [grace, duration, status] of [
    [0, 0, 'none'],
    [Infinity, 600_000, 'valid'],
  ] as const) {
    const scene = await simulated({}, { grace });
    await outage(scene);
    await scene.run(duration);
    assert.is(scene.session.entitlement.status, status);
  }
});

test('time asleep counts against the grace', async () => {
  const scene = await simulated();
  await outage(scene);
  scene.clock.sleep(3_600_000);
  scene.clock.advance(5000);
  assert.equal(scene.session.entitlement, OFFLINE);
});

test('setting the calendar back buys no time', async () => {
  const { now } = Date;
  defer(() => (Date.now = now));
  const scene = await authorized({}, { grace: 50, reconnect: { minDelay: 600_000 } });
  const lapsed = nextEvent(scene.session, 'entitlement');
  await cut(scene);
  Date.now = () => now() - 86_400_000;
  assert.equal(await lapsed, OFFLINE);
});

test('a device that slept with the link up is not locked out on waking', async () => {
  const scene = await simulated();
  const changes = record(scene.session, 'entitlement');
  scene.clock.sleep(8 * 3_600_000);
  await cut(scene);
  await scene.run(1000);
  assert.equal([scene.session.state, changes], ['authorized', []]);
});

test('a flat account with no license time is vouched for by its 203', async () => {
  const accounts = [{ login: 'sample-user', password: 'sample-password', levels: ['member'] }];
  const scene = await simulated({ accounts }, {}, 'account');
  const restore = await outage(scene);
  await scene.run(120_000);
  assert.equal(scene.session.entitlement, OFFLINE);
  restore();
  await scene.run(300_000);
  assert.ok(scene.session.hasLevel('member'));
});

test.run();
