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

const test = suiteOf('Licensing on storage that fails, hangs and is shared');

const FAULTS = {
  throws: () => Promise.reject(new Error('locked')),
  hangs: () => new Promise(() => {}),
};

/** The same object, whose methods can be replaced for a while through `faults`. */
function unreliable(target) {
  const faults = {};
  const wrap = ([name, method]) => [name, (...args) => (faults[name] ?? method)(...args)];
  return { ...Object.fromEntries(Object.entries(target).map(wrap)), faults };
}

/** A store that tells everyone of each save a moment later, as a browser does. */
function sharedStore() {
  const { load, save } = memoryStore();
  const listeners = new Set();
  const store = {
    saves: 0,
    load,
    async save(text) {
      store.saves++;
      await save(text);
      void setImmediate().then(() => listeners.forEach((listener) => listener()));
    },
    watch: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  };
  return store;
}

async function withKeychain(common = {}) {
  const [store, cipher] = [unreliable(memoryStore()), unreliable(reversingCipher)];
  const scene = await onTestClock({ store, cipher, ...common });
  const faultsOf = (method) => (method in store ? store : cipher).faults;
  const fail = (method, fault) => ((faultsOf(method)[method] = fault), () => delete faultsOf(method)[method]);
  /** What a start with no network would show, with working storage. */
  async function restartOffline() {
    const end = scene.outage();
    const licensing = await scene.open({ store: memoryStore(await store.load()), cipher: reversingCipher });
    end();
    return standing(licensing);
  }
  /** Lets time pass, also while licensing waits for storage. */
  async function wait(duration) {
    for (let left = duration; left > 0; left -= 500) await (scene.clock.advance(500), setImmediate());
  }
  return { ...scene, store, fail, restartOffline, wait };
}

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
