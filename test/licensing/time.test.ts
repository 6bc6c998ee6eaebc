import os from 'node:os';
import { syncBuiltinESMExports } from 'node:module';
import * as assert from 'uvu/assert';
import { defer, DIALECTS, suiteOf } from '../support/harness.js';
import {
  DAY,
  device,
  eventually,
  HOUR,
  MINUTE,
  onTestClock,
  reaches,
  settableClock,
  standing,
  stateOf,
  statuses,
} from './scene.js';

const test = suiteOf('Licensing and the clock');

/** A device whose user has activated and quit, with a calendar that the test can set. */
async function afterActivation(common = {}, server = {}) {
  const clock = settableClock();
  const scene = await device(server, { clock, ...common });
  await (await scene.activated()).close();
  return { ...scene, clock };
}

test('the allowance ends on time, before any timer has fired, and starts offline do not renew it', async () => {
  const { open, outage, clock } = await afterActivation({ retry: { minDelay: DAY } });
  outage();
  clock.move(2 * DAY);
  await (await open()).close();
  clock.move(DAY - MINUTE);
  const licensing = await open();
  assert.ok(licensing.hasLevel('pro'));
  clock.move(MINUTE);
  assert.not.ok(licensing.hasLevel('pro'));
  assert.is(standing(licensing), 'locked offline');
});

test('a subscriber hears the allowance end at its very moment', async () => {
  const { activated, outage, clock } = await onTestClock({ offlineFor: HOUR, reconnect: false });
  const licensing = await activated();
  outage();
  const { offlineUntil } = await reaches(licensing, { isOnline: false });
  assert.is(offlineUntil, clock.now() + HOUR);
  let lockedAt;
  licensing.subscribe(({ status }) => status === 'locked' && (lockedAt ??= clock.now()));
  clock.advance(2 * HOUR);
  assert.is(lockedAt, offlineUntil);
});

for (const dialect of DIALECTS) {
  test(`${dialect}: the allowance never outlasts the license, and a renewal is found unaided`, async () => {
    const { emulator, open, outage, clock, key } = await afterActivation(
      { offlineFor: 90 * DAY },
      { dialect },
    );
    const end = outage();
    const licensing = await open();
    const { offlineUntil, expiresAt } = licensing.getSnapshot();
    assert.is(offlineUntil, expiresAt);
    clock.move(30 * DAY + MINUTE);
    assert.is(standing(licensing), 'locked expired');
    emulator.panel.extendLicense(key, 365 * DAY);
    end();
    assert.ok((await reaches(licensing, { status: 'active' })).expiresAt > clock.now());
  });
}

test('a link that stands renews the allowance, with no further authorization', async () => {
  const { activated, store, clock, authorizations } = await onTestClock({ offlineFor: HOUR });
  const licensing = await activated();
  const session = await licensing.session();
  const seen = statuses(licensing);
  for (let step = 0; step < 300; step++) {
    clock.advance(15_000);
    await session.ping();
  }
  await licensing.close();
  assert.equal([seen[0], seen[1], authorizations()], ['active', 'checking', 1]);
  assert.is(JSON.parse(await store.load()).confirmedAt, clock.now());
});

test('a link that has died silently renews nothing once the heartbeat has noticed', async () => {
  const { emulator, activated, clock } = await onTestClock({ offlineFor: HOUR });
  const licensing = await activated();
  const diedAt = clock.now();
  emulator.faults.failLookups('hang');
  emulator.faults.stall();
  clock.advance(2 * HOUR);
  assert.is(standing(licensing), 'locked offline');
  assert.ok(licensing.getSnapshot().confirmedAt <= diedAt + MINUTE);
});

test('time asleep is not time on a standing link', async () => {
  const clock = settableClock();
  const { emulator, activated } = await device({}, { clock });
  const licensing = await activated();
  emulator.faults.failLookups('hang');
  emulator.faults.stall();
  clock.move(4 * DAY);
  assert.is(standing(licensing), 'locked offline');
});

test('with no allowance, a broken link is borne for the grace and no longer', async () => {
  const { activated, outage, clock } = await onTestClock({ offlineFor: 0 });
  const licensing = await activated();
  outage();
  await reaches(licensing, { isOnline: false });
  clock.advance(2 * MINUTE - 1);
  assert.is(licensing.status, 'active');
  clock.advance(1);
  assert.is(standing(licensing), 'locked offline');
});

test('a clock that is set back between runs locks, and correcting it restores the allowance', async () => {
  const { open, outage, clock } = await afterActivation();
  outage();
  clock.move(-HOUR);
  const first = await open();
  assert.is(standing(first), 'locked clock');
  await first.close();
  clock.move(HOUR);
  const second = await open();
  const { status, confirmedAt, offlineUntil } = second.getSnapshot();
  assert.equal([status, offlineUntil], ['active', confirmedAt + 3 * DAY]);
});

test('a clock that is set back while the application runs locks at once, but not for a small correction', async () => {
  const { open, outage, clock } = await afterActivation();
  outage();
  const licensing = await open();
  clock.move(-2 * MINUTE);
  assert.is(licensing.status, 'active');
  clock.move(-10 * MINUTE);
  assert.is(standing(licensing), 'locked clock');
  clock.move(12 * MINUTE);
  assert.is(licensing.status, 'active');
});

test('setting the clock back into a spent allowance gains nothing', async () => {
  const { open, outage, clock } = await afterActivation();
  outage();
  clock.move(4 * DAY);
  await (await open()).close();
  clock.move(-3 * DAY);
  assert.is(standing(await open()), 'locked clock');
});

for (const years of [-30, 30]) {
  test(`a clock that is ${years} years off, and then put right, locks nobody out for good`, async () => {
    const { open, outage, clock } = await afterActivation();
    for (const move of [years, -years]) {
      clock.move(move * 365 * DAY);
      const licensing = await open();
      await reaches(licensing, { status: 'active', isOnline: true });
      await licensing.close();
    }
    outage();
    assert.is((await open()).status, 'active');
  });
}

test('within recheckAfter a start sends nothing, and the check comes when that time is over', async () => {
  const { emulator, open, clock, key } = await afterActivation({ recheckAfter: HOUR });
  await emulator.waitFor({ kind: 'close' });
  emulator.clearReceived();
  emulator.panel.pauseLicense(key);
  clock.move(HOUR - MINUTE);
  await (await open()).close();
  const licensing = await open();
  assert.equal(
    [standing(licensing), stateOf(licensing), emulator.received],
    ['active', 'offline.resting', []],
  );
  clock.move(MINUTE);
  await reaches(licensing, { reason: 'paused' });
});

test('recheckAfter hides no verdict and no clock that was set back', async () => {
  const { emulator, open, outage, clock, key } = await afterActivation({ recheckAfter: HOUR });
  clock.move(-HOUR);
  const end = outage();
  assert.is(standing(await open({ retry: { minDelay: DAY } })), 'locked clock');
  end();
  emulator.panel.deleteLicense(key);
  assert.is(standing(await open()), 'locked revoked');
});

test('its own attempts slow down to one in five minutes', async () => {
  const { emulator, activated, open, key, clock } = await onTestClock({ retry: undefined });
  await (await activated()).close();
  emulator.panel.pauseLicense(key);
  const licensing = await open();
  const times = [];
  for (let attempt = 0; attempt < 9; attempt++) {
    await eventually(() => stateOf(licensing) === 'locked.waiting');
    times.push(clock.now());
    while (stateOf(licensing) === 'locked.waiting') clock.advance(clock.untilNext);
  }
  const waits = times.slice(1).map((time, index) => time - times[index]);
  const ceilings = [10, 20, 40, 80, 160, 300, 300, 300].map((seconds) => seconds * 1_000);
  assert.ok(
    waits.every((wait, index) => wait >= ceilings[index] / 2 && wait <= ceilings[index]),
    `${waits}`,
  );
});

test('in Node, a new network address cuts the wait short', async () => {
  const { open, outage } = await afterActivation({ offlineFor: 0, retry: { minDelay: DAY } });
  const end = outage();
  const licensing = await open();
  assert.is(standing(licensing), 'locked offline');
  end();
  const { networkInterfaces } = os;
  const give = (replacement) => ((os.networkInterfaces = replacement), syncBuiltinESMExports());
  defer(() => give(networkInterfaces));
  give(() => ({ ...networkInterfaces(), wlan9: [{ address: '192.0.2.7' }] }));
  await reaches(licensing, { status: 'active' });
});

test.run();
