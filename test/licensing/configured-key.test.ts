import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { suiteOf } from '../support/harness.js';
import {
  device,
  elsewhere,
  MINUTE,
  onTestClock,
  pass,
  reaches,
  standing,
  stateOf,
  statuses,
} from './scene.js';

const test = suiteOf('The license option');

const license = sample.license;

test('a fresh job starts active, and the next one is a returning user, offline too', async () => {
  const { create, open, outage } = await device({}, { license: `${license}\n` });
  const first = create();
  const seen = statuses(first);
  await reaches(first.start(), { isOnline: true });
  assert.equal(seen, ['checking', 'active']);
  await first.close();
  outage();
  assert.ok((await open()).hasLevel('pro'));
});

test("another key's record grants nothing, and is replaced only by an OK", async () => {
  const { activated, open, outage, store } = await device();
  await (await activated({}, sample.spareLicense)).close();
  const stored = await store.load();
  assert.is(
    standing(await open({ license: sample.pausedLicense, retry: { minDelay: 1e9 } })),
    'locked paused',
  );
  const end = outage();
  const licensing = await open({ license });
  assert.equal(
    [standing(licensing), licensing.getSnapshot().levels, await store.load()],
    ['locked offline', [], stored],
  );
  end();
  await reaches(licensing, { status: 'active' });
  await licensing.close();
  assert.ok((await open()).hasLevel('pro'));
});

test('two processes with different keys on one store each keep their own, and do not fight', async () => {
  const { open, store, clock } = await onTestClock();
  const both = [await open({ license }), await open({ license: sample.spareLicense })];
  await pass(clock, 5 * MINUTE, ...both);
  assert.equal(
    both.map((each) => each.getSnapshot().levels),
    [['pro'], ['basic']],
  );
  assert.is(JSON.parse(await store.load()).signIns, 2);
  await both[1].signOut();
  assert.ok((await both[0].refresh()).levels.includes('pro'));
});

test('signOut() holds until the next start', async () => {
  const { open, clock } = await onTestClock({ license });
  const first = await open();
  await first.signOut();
  await pass(clock, 6 * MINUTE, first);
  assert.is((await first.refresh()).status, 'signedOut');
  assert.is((await open()).status, 'active');
});

test('a verdict that waits for the next start is retried slowly', async () => {
  const { emulator, open, clock, authorizations } = await onTestClock({ license, retry: undefined });
  const licensing = await open();
  emulator.panel.blacklistLicense(license);
  await reaches(licensing, { reason: 'revoked' });
  emulator.panel.unblacklistLicense(license);
  await pass(clock, 2 * MINUTE, licensing);
  assert.is(authorizations(), 1);
  await pass(clock, 3 * MINUTE, licensing);
  assert.is(licensing.status, 'active');
});

test('a reset and another device are not retried, and a reset holds at the next start', async () => {
  const { emulator, open, activated } = await device({}, { license });
  const first = await open();
  emulator.panel.resetClientId(license);
  await reaches(first, { reason: 'reset' });
  await first.close();
  const second = await open();
  assert.equal([standing(second), stateOf(second)], ['locked reset', 'locked.halted']);
  await activated({ license: undefined, ...elsewhere() });
  const third = await open({ store: elsewhere().store });
  assert.equal([standing(third), stateOf(third)], ['locked otherDevice', 'locked.halted']);
});

test('an empty value is the same as none', async () => {
  const { open } = await device();
  for (const value of ['', ' \n', undefined]) assert.is((await open({ license: value })).status, 'signedOut');
});

test.run();
