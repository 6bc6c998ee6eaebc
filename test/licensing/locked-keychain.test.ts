import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { memoryStore } from '../../src/licensing/index.js';
import { rejection, suiteOf } from '../support/harness.js';
import { DAY, errorsOf, MINUTE, problemOf, standing } from './scene.js';
import { FAULTS, withKeychain } from './stores.js';

const test = suiteOf('A start with a locked keychain, which asks the user for their key');

/** A device on which the user has activated, and whose keychain is then locked. */
async function locked(common = {}) {
  const scene = await withKeychain({ heartbeat: false, recheckAfter: DAY, ...common });
  await (await scene.activated()).close();
  const mends = ['encrypt', 'decrypt'].map((method) => scene.fail(method, FAULTS.throws));
  return { ...scene, unlock: () => mends.forEach((mend) => mend()) };
}

test('typing the same key again keeps the stored record', async () => {
  const { activated, wait, restartOffline } = await locked();
  const licensing = await activated();
  await wait(2_000);
  await licensing.close();
  assert.is(await restartOffline(), 'active');
});

test('a run with a key from configuration keeps the stored record', async () => {
  const { open, wait, restartOffline } = await locked({ license: sample.license });
  const licensing = await open();
  await wait(2_000);
  await licensing.close();
  assert.is(await restartOffline(), 'active');
});

test('the terms of the new OK replace the stored ones once the keychain opens, even if they are fewer', async () => {
  const { emulator, activated, open, key, wait, unlock } = await locked();
  emulator.panel.setLevels(key, []);
  const licensing = await activated();
  await wait(2_000);
  unlock();
  await wait(MINUTE);
  assert.equal([problemOf(licensing), licensing.getSnapshot().levels], [null, []]);
  await licensing.close();
  const { status, levels } = (await open()).getSnapshot();
  assert.equal([status, levels], ['active', []]);
});

test('a key that is typed again replaces a record whose encryption key is lost', async () => {
  const { activated, fail, wait, store } = await locked();
  const dead = await store.load();
  const licensing = await activated();
  await wait(2_000);
  fail('encrypt', (text) => `new ${text}`);
  fail('decrypt', (text) => (text.startsWith('new ') ? text.slice(4) : FAULTS.throws()));
  await wait(MINUTE);
  assert.is(problemOf(licensing), null);
  assert.is.not(JSON.parse(await store.load()).encrypted, JSON.parse(dead).encrypted);
});

test("another key ends the stored user's approval", async () => {
  const { activated, wait, restartOffline } = await locked();
  await activated({}, sample.spareLicense);
  await wait(2_000);
  assert.is(await restartOffline(), 'signedOut');
});

test('a refusal of the stored key is saved, and holds when the keychain opens', async () => {
  const { emulator, open, key, wait, unlock, restartOffline } = await locked();
  emulator.panel.blacklistLicense(key);
  const licensing = await open();
  await rejection(licensing.activate(key), { statusName: 'LicenseBlacklisted' });
  await setImmediate();
  assert.is(await restartOffline(), 'locked revoked');
  unlock();
  await wait(MINUTE);
  assert.is(standing(await open()), 'locked revoked');
  assert.is.not(licensing.status, 'active');
});

test('a refusal of the stored key reaches the record when the whole store works again', async () => {
  const { emulator, open, key, fail, wait, unlock, restartOffline } = await locked();
  emulator.panel.blacklistLicense(key);
  const mend = fail('load', FAULTS.throws);
  const licensing = await open();
  await rejection(licensing.activate(key), { statusName: 'LicenseBlacklisted' });
  [mend, unlock].forEach((end) => end());
  await wait(MINUTE);
  assert.is.not(licensing.status, 'active');
  assert.is(await restartOffline(), 'locked revoked');
});

test('a mistyped key changes nothing', async () => {
  const { open, store, wait, unlock } = await locked();
  const stored = await store.load();
  const licensing = await open();
  await rejection(licensing.activate('NO-SUCH-LICENSE-KEY'), { statusName: 'LicenseNotFound' });
  assert.equal([licensing.status, await store.load()], ['signedOut', stored]);
  unlock();
  await wait(MINUTE);
  assert.is(licensing.status, 'active');
});

test('a refused key does not take the place of a sign-out that is still unsaved', async () => {
  const { emulator, activated, key, fail, wait, restartOffline } = await withKeychain();
  const licensing = await activated();
  const mend = fail('save', FAULTS.throws);
  await licensing.signOut();
  emulator.panel.pauseLicense(key);
  await rejection(licensing.activate(key), { statusName: 'LicensePaused' });
  mend();
  await wait(MINUTE);
  assert.equal([licensing.status, await restartOffline()], ['signedOut', 'signedOut']);
});

test('a rate-limit block is stored for the next run', async () => {
  const { emulator, open, key, unlock, restartOffline } = await locked();
  const lift = emulator.faults.refuseHandshakes(429, { retryAfter: 5 * MINUTE });
  await rejection((await open()).activate(key), { code: 'rate_limited' });
  lift();
  await rejection((await open()).activate(key), { code: 'rate_limited' });
  unlock();
  assert.is(await restartOffline(), 'active');
});

test('an empty file is damage, and not a locked keychain', async () => {
  const { open } = await withKeychain();
  const licensing = await open({ store: memoryStore('\n') });
  const errors = errorsOf(licensing);
  await setImmediate();
  assert.is(problemOf(licensing), null);
  assert.match(errors[0].message, /is damaged/);
});

test.run();
