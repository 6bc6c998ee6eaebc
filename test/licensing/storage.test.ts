import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { memoryStore } from '../../src/licensing/index.js';
import { rejection, suiteOf } from '../support/harness.js';
import {
  DAY,
  device,
  MINUTE,
  onTestClock,
  pass,
  problemOf,
  reaches,
  reversingCipher,
  settableClock,
  standing,
} from './scene.js';
import { FAULTS, sharedStore, withKeychain } from './stores.js';

const test = suiteOf('Licensing on storage that fails, hangs and is shared');

for (const [name, fault] of Object.entries(FAULTS)) {
  for (const method of ['load', 'decrypt']) {
    test(`a start while ${method} ${name} is signedOut with a problem, and is in soon after it works`, async () => {
      const { activated, create, fail, wait, outage } = await withKeychain();
      await (await activated()).close();
      outage();
      const mend = fail(method, fault);
      const licensing = create().start();
      await wait(16_000);
      assert.equal([licensing.status, problemOf(licensing)], ['signedOut', 'storage']);
      mend();
      await wait(31_000);
      assert.is(licensing.status, 'active');
    });
  }

  for (const method of ['load', 'encrypt']) {
    test(`a revocation is stored after one ${method} that ${name}`, async () => {
      const { emulator, activated, key, fail, wait, restartOffline } = await withKeychain({
        heartbeat: false,
      });
      const licensing = await activated();
      const mend = fail(method, () => (mend(), fault()));
      await wait(10 * MINUTE);
      emulator.panel.blacklistLicense(key);
      await reaches(licensing, { reason: 'revoked' });
      await setImmediate();
      assert.equal([await restartOffline(), problemOf(licensing)], ['locked revoked', null]);
    });
  }

  test(`a verdict and a sign-out are stored at once while the whole cipher ${name}`, async () => {
    const { emulator, activated, key, fail, restartOffline } = await withKeychain();
    const licensing = await activated();
    for (const method of ['encrypt', 'decrypt']) fail(method, fault);
    emulator.panel.blacklistLicense(key);
    await reaches(licensing, { reason: 'revoked' });
    await setImmediate();
    assert.is(await restartOffline(), 'locked revoked');
    await licensing.signOut();
    assert.is(await restartOffline(), 'signedOut');
  });

  test(`signOut() settles while save ${name}, and is stored afterwards`, async () => {
    const { activated, fail, wait, restartOffline } = await withKeychain();
    const licensing = await activated();
    const mend = fail('save', fault);
    const [{ status, problem }] = await Promise.all([licensing.signOut(), wait(31_000)]);
    assert.equal([status, problem.kind], ['signedOut', 'storage']);
    mend();
    await wait(MINUTE);
    assert.equal([await restartOffline(), problemOf(licensing)], ['signedOut', null]);
  });
}

test('a stored pause is kept while the keychain is locked', async () => {
  const { emulator, activated, key, fail, wait, restartOffline } = await withKeychain({ heartbeat: false });
  const licensing = await activated();
  emulator.panel.pauseLicense(key);
  await reaches(licensing, { reason: 'paused' });
  for (const method of ['encrypt', 'decrypt']) fail(method, FAULTS.throws);
  await wait(5 * MINUTE);
  assert.equal([problemOf(licensing), await restartOffline()], ['storage', 'locked paused']);
});

test('a save that lands long after its time limit does not undo a sign-out', async () => {
  const { activated, store, fail, wait, restartOffline } = await withKeychain({ heartbeat: false });
  const licensing = await activated();
  let land;
  const mend = fail(
    'save',
    (text) => (mend(), new Promise((resolve) => (land = () => resolve(store.save(text))))),
  );
  await wait(2 * MINUTE);
  await licensing.signOut();
  land();
  await wait(500);
  assert.equal([licensing.status, await restartOffline()], ['signedOut', 'signedOut']);
});

test('a sign-out that could not be saved does not erase a user who has activated since', async () => {
  const { emulator, activated, store, fail, wait } = await withKeychain();
  const first = await activated();
  const mend = fail('save', FAULTS.throws);
  await first.signOut();
  mend();
  await activated({ store }, emulator.sample.spareLicense);
  await wait(2_000);
  assert.ok(first.hasLevel('basic'));
});

test("an activation that could not be stored is not ended by another user's unseen sign-out", async () => {
  const { emulator, activated, open, fail, wait } = await withKeychain();
  const late = await open();
  await (await activated()).signOut();
  const mends = ['load', 'save'].map((method) => fail(method, FAULTS.throws));
  await late.activate(emulator.sample.spareLicense);
  mends.forEach((mend) => mend());
  await wait(2_000);
  assert.equal([late.hasLevel('basic'), (await open()).hasLevel('basic')], [true, true]);
});

test('an activation that is saved late does not lift a verdict that another process has stored since', async () => {
  const { emulator, activated, open, key, store, fail, wait, restartOffline } = await withKeychain();
  const { load, save } = memoryStore();
  Object.assign(store.faults, { load, save });
  const late = await activated({ stayConnected: false, recheckAfter: DAY });
  const hearing = await open({ store: { load, save } });
  await reaches(hearing, { isOnline: true });
  fail('save', FAULTS.throws);
  await late.activate(key);
  emulator.panel.blacklistLicense(key);
  await reaches(hearing, { reason: 'revoked' });
  await hearing.close();
  fail('save', save);
  await wait(2_000);
  assert.equal([standing(late), await restartOffline()], ['locked revoked', 'locked revoked']);
});

test('no save causes another', async () => {
  const store = sharedStore();
  const { activated, open, clock } = await onTestClock({ store, cipher: reversingCipher });
  const tabs = [await activated(), await open(), await open()];
  for (const tab of tabs) await reaches(tab, { isOnline: true });
  store.saves = 0;
  await pass(clock, 10 * MINUTE, ...tabs);
  assert.ok(store.saves >= 10 && store.saves <= 3 * 12, `${store.saves} saves`);
});

test('a clock that is four minutes fast does not undo a reset', async () => {
  const fast = settableClock();
  fast.move(4 * MINUTE);
  const { emulator, activated, open, key, authorizations } = await device({}, { recheckAfter: DAY });
  const hearing = await activated();
  const other = await open({ clock: fast });
  await other.refresh();
  await other.close();
  const resting = await open({ clock: fast });
  emulator.panel.resetClientId(key);
  await reaches(hearing, { reason: 'reset' });
  await hearing.close();
  await rejection(resting.session());
  assert.equal(
    [standing(resting), standing(await open()), authorizations()],
    ['locked reset', 'locked reset', 2],
  );
});

test('with no cipher, a process follows a change of account, and keeps an account that signs in twice', async () => {
  const accounts = ['alice', 'bobby'].map((login) => ({ login, password: 'a-password', levels: [login] }));
  const [alice, bobby] = accounts.map(({ login, password }) => ({ login, password }));
  const { activated } = await device({ app: { licenseRequired: false }, accounts }, { store: sharedStore() });
  const first = await activated({}, alice);
  const second = await activated({}, alice);
  assert.equal((await first.refresh()).user, second.getSnapshot().user);
  await Promise.all([second.signOut(), second.activate(bobby)]);
  await reaches(first, { status: 'signedOut' });
  assert.equal((await second.refresh()).levels, ['bobby']);
});

test('a signed-out process notices an activation in a store that cannot tell it', async () => {
  const { open, activated, clock } = await onTestClock();
  const waiting = await open();
  await activated();
  clock.advance(MINUTE);
  await reaches(waiting, { status: 'active' });
});

for (const isSignedIn of [true, false]) {
  test(`a rate-limit block holds for later runs${isSignedIn ? '' : ', also with nobody signed in'}`, async () => {
    const { emulator, open, key, clock } = await onTestClock();
    const first = await open();
    if (isSignedIn) await first.activate(key);
    const lift = emulator.faults.refuseHandshakes(429, { retryAfter: 5 * MINUTE });
    await rejection(first.activate(key), { code: 'rate_limited' });
    await first.close();
    lift();
    emulator.clearReceived();
    for (let run = 0; run < 10; run++) {
      const licensing = await open();
      await licensing.refresh();
      await rejection(licensing.activate(key), { code: 'rate_limited' });
      assert.is(problemOf(licensing), 'rateLimit');
      await licensing.close();
    }
    assert.equal(
      emulator.received.filter(({ kind }) => kind !== 'close'),
      [],
    );
    clock.advance(5 * MINUTE);
    assert.is((await (await open()).activate(key)).isOnline, true);
  });
}

test.run();
