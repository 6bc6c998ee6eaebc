import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { outage } from '../recovery/outage.js';
import { initialize, simulated, simulation } from '../recovery/simulation.js';
import { DIALECTS, fixChance, record, suiteOf } from '../support/harness.js';

const test = suiteOf('expiry');

const TERM = 100_000;
const licenses = [{ key: sample.license, levels: ['pro'], duration: TERM }];
const accounts = [{ login: sample.login, password: sample.password, licenses: [sample.license] }];
const statusesOf = (changes) => changes.map(({ status }) => status);

/** Unsubscribed, so that a flat session has only its own clock and its questions to go by. */
async function shortLicense(dialect) {
  const scene = await simulated({ dialect, licenses });
  await scene.session.setPanelEventsSubscription(false);
  return scene;
}

for (const dialect of DIALECTS) {
  test(`${dialect}: it is valid until the very moment, then expired, and the server is asked`, async () => {
    const { emulator, session, clock, run } = await shortLicense(dialect);
    const changes = record(session, 'entitlement');
    await run(TERM - 1);
    assert.ok(session.hasLevel('pro'));
    await run(1);
    assert.equal([statusesOf(changes), session.hasLevel('pro')], [['expired'], false]);
    const asked = emulator.packets('getCurrentLicense').map(({ at }) => at - clock.start);
    assert.equal(asked.slice(0, 2), [TERM - 10_000, TERM]);
  });

  test(`${dialect}: a license extended in good time goes on without a gap`, async () => {
    const { emulator, session, clock, run } = await shortLicense(dialect);
    const changes = record(session, 'entitlement');
    emulator.panel.extendLicense(sample.license, TERM);
    await run(2 * TERM - 1);
    assert.equal(changes, [
      { status: 'valid', levels: ['pro'], expiresAt: new Date(clock.start + 2 * TERM) },
    ]);
    await run(1);
    assert.is(session.entitlement.status, 'expired');
  });

  test(`${dialect}: a license extended at the last second comes back with the answer`, async () => {
    const { emulator, session, run } = await shortLicense(dialect);
    const changes = record(session, 'entitlement');
    await run(TERM - 1000);
    emulator.panel.extendLicense(sample.license, TERM);
    await run(1000);
    assert.equal(statusesOf(changes), ['expired', 'valid']);
  });

  test(`${dialect}: an expired license costs no more questions, and getCurrentLicense finds its renewal`, async () => {
    const { emulator, session, run } = await shortLicense(dialect);
    await run(TERM + 1000);
    emulator.clearReceived();
    await run(600_000);
    assert.is(emulator.runCount('getCurrentLicense'), 0);
    emulator.panel.extendLicense(sample.license, TERM);
    await session.getCurrentLicense();
    assert.ok(session.hasLevel('pro'));
  });

  test(`${dialect}: a device that wakes past the expiry is refused before any timer fires`, async () => {
    const { session, clock } = await shortLicense(dialect);
    const changes = record(session, 'entitlement');
    clock.sleep(TERM);
    assert.equal([session.entitlement.status, session.hasLevel('pro')], ['expired', false]);
    clock.advance(5000);
    assert.equal(statusesOf(changes), ['expired']);
  });

  test(`${dialect}: the grace does not carry it past its expiry`, async () => {
    const scene = await shortLicense(dialect);
    await outage(scene);
    await scene.run(TERM - 1);
    assert.ok(scene.session.hasLevel('pro'));
    await scene.run(1);
    assert.is(scene.session.entitlement.status, 'expired');
  });

  for (const licenseRequired of [true, false]) {
    for (const link of ['up', 'down']) {
      const status = licenseRequired ? 'expired' : 'valid';
      test(`${dialect}: with the link ${link}, an account whose license ran out is ${status} and lacks its level`, async () => {
        const scene = await simulated(
          { dialect, licenses, accounts, app: { licenseRequired } },
          {},
          'account',
        );
        await scene.session.setPanelEventsSubscription(false);
        if (link === 'down') await outage(scene);
        await scene.run(TERM - 1);
        assert.ok(scene.session.hasLevel('pro'));
        await scene.run(5000);
        assert.equal([scene.session.entitlement.status, scene.session.hasLevel('pro')], [status, false]);
      });
    }
  }

  test(`${dialect}: a license of 50 years, or without an end, is not taken for expired`, async () => {
    for (const term of [{ duration: 50 * 365 * 86_400_000 }, {}]) {
      const { session, run } = await simulated({ dialect, licenses: [{ key: sample.license, ...term }] });
      await session.getCurrentLicense();
      await run(120_000);
      assert.is(session.entitlement.status, 'valid');
    }
  });
}

/** Authorized by a reply with this `time_left`. */
async function granted(timeLeft: (nowInSeconds: number) => number) {
  const world = await simulation();
  const { session } = world.addSession();
  await initialize(session, world.emulator);
  const fields = { license: sample.license, levels: ['pro'], time_left: timeLeft(world.clock.now() / 1000) };
  world.emulator.faults.failNext('authorizeByLicense', 'Ok', { fields });
  await session.authorizeByLicense(sample.license);
  return { ...world, session };
}

test('an OK with no time left is expired at once', async () => {
  assert.is((await granted(() => 0)).session.entitlement.status, 'expired');
});

test('an OK whose timestamp has just passed is a clock difference, believed for a minute', async () => {
  fixChance(0);
  const { emulator, session, run } = await granted((now) => now - 5);
  emulator.faults.failNext('getCurrentLicense', 'InternalServerError', { times: Infinity });
  await run(59_999);
  assert.equal([session.entitlement.status, emulator.packets('getCurrentLicense').length], ['valid', 3]);
  await run(1);
  assert.is(session.entitlement.status, 'expired');
});

test.run();
