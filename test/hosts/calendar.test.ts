import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { createTime } from '../../src/calls/clock.js';
import { outage } from '../recovery/outage.js';
import { signIn, simulation } from '../recovery/simulation.js';
import { SteppedClock } from '../recovery/stepped-clock.js';
import { DIALECTS, record, suiteOf } from '../support/harness.js';
import { machineOn, replace } from './machine.js';

const test = suiteOf('a calendar that jumps');

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const statusesOf = (changes) => [...new Set(changes.map(({ status }) => status))];

/** A signed-in device whose calendar may be wrong, and which can sleep. */
async function device({ dialect, term, timeLeft = 'remainder', client = {}, ...quirks }) {
  const licenses = [{ key: sample.license, levels: ['pro'], duration: term }];
  const world = await simulation({ dialect, licenses, readings: { timeLeft, expiryEvent: 'none' } });
  const { clock, emulator } = world;
  const { timers, ...machine } = machineOn(clock, quirks);
  const user = world.addSession({ clock: timers, ...client });
  await signIn(user.session, emulator);
  return {
    ...world,
    ...user,
    changes: record(user.session, 'entitlement'),
    ...machine,
  };
}

for (const dialect of DIALECTS) {
  for (const heartbeat of [true, false]) {
    const title = `${dialect}, heartbeat ${heartbeat}`;
    const client = { heartbeat };

    for (const countsSleep of [false, true]) {
      const sleeper = `${title}, timers that ${countsSleep ? 'count' : 'stop in'} sleep`;

      test(`${sleeper}: after 9 hours asleep a dead link is found in time for the next call`, async () => {
        const { emulator, session, clock, sleep, run } = await device({
          dialect,
          term: 30 * DAY,
          client,
          countsSleep,
        });
        emulator.faults.stall();
        sleep(9 * HOUR);
        const motd = session.getVariable('motd');
        await Promise.resolve();
        clock.advance(4999);
        assert.is(session.state, 'authorized');
        clock.advance(1);
        assert.is(session.state, 'backingOff');
        await run(1000);
        assert.is(await motd, 'Hello from the emulator');
      });

      test(`${sleeper}: a user who was renewed during the sleep is back within seconds of a dead link`, async () => {
        const { emulator, session, clock, sleep, run } = await device({
          dialect,
          term: HOUR,
          client,
          countsSleep,
        });
        emulator.faults.stall();
        emulator.panel.extendLicense(sample.license, DAY);
        sleep(9 * HOUR);
        clock.advance(6000);
        await run(1000);
        assert.ok(session.hasLevel('pro'));
      });

      test(`${sleeper}: a device that wakes past the expiry is refused at once, and the server agrees`, async () => {
        const { session, changes, sleep, settle } = await device({
          dialect,
          term: HOUR,
          client,
          countsSleep,
        });
        sleep(9 * HOUR);
        assert.not.ok(session.hasLevel('pro'));
        await settle();
        assert.equal(statusesOf(changes), ['expired']);
      });
    }

    test(`${title}: a clock that was 90 days slow is put right with no word of an expiry`, async () => {
      const scene = await device({ dialect, term: 30 * DAY, wrongBy: -90 * DAY, client });
      const { session, clock, changes } = scene;
      scene.setWrongBy(0);
      await scene.run(1000);
      assert.ok(session.hasLevel('pro'));
      assert.is(session.entitlement.expiresAt.getTime(), clock.start + 30 * DAY);
      await scene.run(60_000);
      assert.equal(statusesOf(changes), ['valid']);
    });

    test(`${title}: asking for a level after a correction has the server asked before any timer`, async () => {
      const scene = await device({ dialect, term: 30 * DAY, wrongBy: -90 * DAY, client });
      scene.setWrongBy(0);
      scene.session.hasLevel('pro');
      await scene.settle();
      assert.equal([scene.session.hasLevel('pro'), statusesOf(scene.changes)], [true, ['valid']]);
    });

    for (const timeLeft of ['remainder', 'timestamp']) {
      test(`${title}: setting the clock back buys no time, with time_left as a ${timeLeft}`, async () => {
        const scene = await device({ dialect, term: 200_000, timeLeft, client });
        await scene.run(50_000);
        scene.setWrongBy(-DAY);
        await scene.run(145_000);
        assert.ok(scene.session.hasLevel('pro'));
        await scene.run(7000);
        assert.not.ok(scene.session.hasLevel('pro'));
      });
    }
  }

  test(`${dialect}: a server that keeps silent after a jump past the expiry gets five seconds`, async () => {
    const scene = await device({ dialect, term: HOUR });
    scene.emulator.faults.failNext('getCurrentLicense', 'InternalServerError', { times: Infinity });
    scene.setWrongBy(2 * HOUR);
    await scene.run(5999);
    assert.equal(scene.changes, []);
    await scene.run(1);
    assert.equal(statusesOf(scene.changes), ['expired']);
  });

  test(`${dialect}: a jump locks nobody out, even with a grace of 0`, async () => {
    const scene = await device({ dialect, term: 30 * DAY, client: { grace: 0 } });
    scene.sleep(9 * HOUR);
    await scene.run(2000);
    assert.equal([scene.changes, scene.emulator.runCount('getCurrentLicense')], [[], 1]);
  });

  test(`${dialect}: waking cuts the wait for a redial short`, async () => {
    const client = { reconnect: { minDelay: HOUR, maxDelay: HOUR } };
    const scene = await device({ dialect, term: 30 * DAY, client });
    (await outage(scene))();
    scene.sleep(9 * HOUR);
    await scene.run(1000);
    assert.ok(scene.session.hasLevel('pro'));
  });
}

test('a clock that drifts, or is nudged by a second, costs no packet', async () => {
  const scene = await device({ dialect: 'flat', term: DAY, client: { heartbeat: false } });
  const before = scene.sent.length;
  for (let second = 1; second <= 10; second++) {
    scene.setWrongBy(second * 1000);
    await scene.run(1000);
  }
  assert.is(scene.sent.length, before);
});

test('fake timers that move Date, but not performance, do not count the time twice', () => {
  const clock = new SteppedClock();
  replace(Date, 'now', clock.now);
  const time = createTime({ setTimeout: clock.setTimeout, clearTimeout: clock.clearTimeout });
  time.after(DAY, () => {});
  clock.advance(DAY);
  assert.is(time.now(), clock.start + DAY);
});

test.run();
