import { createActor, SimulatedClock, waitFor } from 'xstate';
import * as assert from 'uvu/assert';
import { createLicensing, createLicensingMachine, memoryStore } from '../../src/licensing/index.js';
import { DAY, errorsOf, eventually, reaches, reversingCipher } from '../licensing/scene.js';
import { defer, rejection, suiteOf } from '../support/harness.js';
import { cacheOver, CONTENT, FILE, gate, NAME, reader, SECRET, textOf } from './scene.js';

const test = suiteOf('whom copies belong to');

const withheld = (licensing, message) =>
  Promise.all([
    rejection(licensing.getVariable(NAME), { code: 'invalid_state', message }),
    rejection(licensing.getFile(FILE), { code: 'invalid_state', message }),
  ]);

const WITHHOLDING = {
  paused: [(panel, key) => panel.pauseLicense(key), (panel, key) => panel.unpauseLicense(key)],
  expired: [(panel, key) => panel.expireLicense(key), (panel, key) => panel.extendLicense(key, DAY)],
  unavailable: [(panel) => panel.pauseApp(), (panel) => panel.unpauseApp()],
};

for (const [reason, [lock, unlock]] of Object.entries(WITHHOLDING)) {
  test(`copies are withheld while ${reason}, and kept`, async () => {
    const { stocked, emulator, key, restartOffline } = await reader();
    const first = await stocked();
    lock(emulator.panel, key);
    await reaches(first, { reason });
    await withheld(first, new RegExp(reason));
    const second = await restartOffline(first);
    await withheld(second, new RegExp(reason));
    second.restore();
    unlock(emulator.panel, key);
    await reaches(second, { status: 'active' });
    const third = await restartOffline(second);
    assert.is(await third.getVariable(NAME), SECRET);
    assert.is(textOf(await third.getFile(FILE)), CONTENT);
  });
}

test('copies are withheld the moment that the allowance ends, before any timer runs', async () => {
  const { stocked, restartOffline, clock, cache } = await reader();
  const licensing = await restartOffline(await stocked());
  assert.is(await licensing.getVariable(NAME), SECRET);
  clock.move(3 * DAY);
  await withheld(licensing, /offline/);
  assert.is(cache.size, 2);
});

/** Each ends a user's right to their copies, and resolves once the record says so. */
const ENDINGS = {
  'a sign-out': (licensing) => licensing.signOut(),
  'a change of user': (licensing, { sample }) => licensing.activate(sample.spareLicense),
  'a revocation': (licensing, { panel, sample }) => {
    panel.blacklistLicense(sample.license);
    return reaches(licensing, { reason: 'revoked' });
  },
  'a reset': (licensing, { panel, sample }) => {
    panel.resetClientId(sample.license);
    return reaches(licensing, { reason: 'reset' });
  },
  'a sign-out and the same key again': async (licensing, { sample }) => {
    await licensing.signOut();
    await licensing.activate(sample.license);
  },
};

for (const [ending, end] of Object.entries(ENDINGS)) {
  test(`${ending} erases them, in a run that reads nothing`, async () => {
    const { stocked, open, emulator, cache } = await reader();
    await (await stocked()).close();
    const licensing = await open();
    await reaches(licensing, { isOnline: true });
    assert.is(cache.size, 2);
    await end(licensing, emulator);
    await licensing.close();
    assert.is(cache.size, 0);
  });

  test(`${ending} leaves nothing to serve from memory`, async () => {
    const { stocked, emulator, outage } = await reader({}, { cache: undefined });
    const licensing = await stocked();
    await end(licensing, emulator);
    outage();
    await reaches(licensing, { isOnline: false });
    await rejection(licensing.getVariable(NAME), { name: 'BlazeauthError' });
  });

  test(`after ${ending} and a kill before the erasing, the next start erases them and serves none`, async () => {
    const { stocked, emulator, cache, restartOffline, emptied } = await reader();
    const first = await stocked({ cache: cacheOver(cache, { delete: async () => {} }) });
    await end(first, emulator);
    await first.close();
    assert.is(cache.size, 2);
    const listed = gate();
    const slow = cacheOver(cache, { keys: () => listed.then(() => [...cache.keys()]) });
    const second = await restartOffline(first, { cache: slow });
    await rejection(second.getVariable(NAME), { name: 'BlazeauthError' });
    listed.open();
    await emptied();
  });
}

test('a start that finds no record erases them', async () => {
  const { stocked, open, cache } = await reader();
  await (await stocked()).close();
  await (await open({ store: memoryStore() })).close();
  assert.is(cache.size, 0);
});

test('signOut() resolves once a slow cache is empty', async () => {
  const { stocked, cache } = await reader();
  const slowly = (key) => new Promise((resolve) => setTimeout(() => resolve(cache.delete(key)), 30));
  await (await stocked({ cache: cacheOver(cache, { delete: slowly }) })).signOut();
  assert.is(cache.size, 0);
});

test('entering the present key again keeps the copies', async () => {
  const { stocked, key, restartOffline } = await reader();
  const licensing = await stocked();
  await licensing.activate(key);
  assert.is(await (await restartOffline(licensing)).getVariable(NAME), SECRET);
});

test('a save that lands after the erasing is taken back', async () => {
  const { activated, cache } = await reader();
  const [began, lands, deleted] = [gate(), gate(), gate()];
  const late = cacheOver(cache, {
    set: (key, bytes) => (began.open(), lands.then(() => cache.set(key, bytes))),
    delete: (key) => cache.delete(key) && deleted.open(),
  });
  const licensing = await activated({ cache: late });
  const reading = rejection(licensing.getVariable(NAME), { message: /signed out/ });
  await began;
  await licensing.signOut();
  await reading;
  lands.open();
  await deleted;
  assert.is(cache.size, 0);
});

for (const [change, message] of [
  ['a pause', /paused/],
  ['a change of user', /user changed/],
]) {
  test(`a copy that is being loaded during ${change} is not served`, async () => {
    const { stocked, open, cache, emulator, key } = await reader();
    await (await stocked()).close();
    const [began, arrives] = [gate(), gate()];
    const slow = cacheOver(cache, {
      get(name) {
        const bytes = cache.get(name);
        began.open();
        return arrives.then(() => bytes);
      },
    });
    const licensing = await open({ cache: slow });
    await reaches(licensing, { isOnline: true });
    emulator.faults.hold('getVariable');
    const reading = rejection(licensing.getVariable(NAME), { message });
    await began;
    if (change === 'a pause') {
      emulator.panel.pauseLicense(key);
      await reaches(licensing, { reason: 'paused' });
    } else await licensing.activate(emulator.sample.spareLicense);
    arrives.open();
    await reading;
  });
}

test('a record that cannot be read yet erases nothing', async () => {
  const { stocked, restartOffline, store, cache } = await reader();
  const locked = { ...store, load: () => Promise.reject(new Error('locked')) };
  const second = await restartOffline(await stocked(), { store: locked });
  await withheld(second, /signed out/);
  await second.close();
  assert.is(cache.size, 2);
});

test('an account whose password is not stored keeps its copies in memory', async () => {
  const { stocked, emulator, cache, outage } = await reader();
  const { login, password } = emulator.sample;
  const licensing = await stocked({}, { login, password });
  outage();
  await reaches(licensing, { isOnline: false });
  assert.equal([await licensing.getVariable(NAME), cache.size], [SECRET, 0]);
});

test('an account that is remembered has its copies after a restart', async () => {
  const { stocked, emulator, restartOffline } = await reader({}, { cipher: reversingCipher });
  const { login, password } = emulator.sample;
  assert.is(await (await restartOffline(await stocked({}, { login, password }))).getVariable(NAME), SECRET);
});

test('a release that adds a cipher erases the copies that were stored in the clear', async () => {
  const { stocked, open, emptied } = await reader();
  await (await stocked()).close();
  await open({ cipher: reversingCipher });
  await emptied();
});

test("another application's entries and the application's own are left alone", async () => {
  const { stocked, cache, options } = await reader();
  cache.set('settings', 'mine').set(7, 'mine too');
  await stocked({ appName: 'other-app', store: { load: async () => '', save: async () => {} } });
  await (await stocked(options)).signOut();
  assert.is(cache.size, 4);
});

test('a cache that cannot erase is reported, and the user is signed out all the same', async () => {
  const { stocked, cache } = await reader();
  let isBusy = false;
  const busy = cacheOver(cache, {
    delete: (key) => (isBusy ? Promise.reject({ code: 'EBUSY' }) : cache.delete(key)),
  });
  const licensing = await stocked({ cache: busy });
  const errors = errorsOf(licensing);
  isBusy = true;
  assert.is((await licensing.signOut()).status, 'signedOut');
  assert.equal(
    errors.map(({ message }) => /cache.*EBUSY/.test(message)),
    [true],
  );
});

test('erasing that fails or hangs is tried again until it works, with one report', async () => {
  const { stocked, cache, options } = await reader();
  await (await stocked()).close();
  const faults = [
    () => Promise.reject(new Error()),
    () => new Promise(() => {}),
    () => Promise.reject(new Error()),
  ];
  const failing = cacheOver(cache, { keys: () => faults.shift()?.() ?? [...cache.keys()] });
  const clock = new SimulatedClock();
  const licensing = createLicensing({ ...options, cache: failing, store: memoryStore(), clock }).start();
  defer(() => licensing.actor.stop());
  const errors = errorsOf(licensing);
  await eventually(() => (clock.increment(1_000), faults.length === 0 && cache.size === 0));
  assert.is(errors.length, 1);
});

test('the chart erases by itself, with no facade', async () => {
  const { stocked, options, emptied } = await reader();
  await (await stocked()).close();
  const actor = createActor(createLicensingMachine(options)).start();
  defer(() => actor.stop());
  await waitFor(actor, (snapshot) => snapshot.hasTag('active'));
  actor.send({ type: 'signOut' });
  await emptied();
});

test('a sign-out that cannot be stored erases them all the same', async () => {
  const { stocked, open, store, cache } = await reader();
  await (await stocked()).close();
  await (await open({ store: { ...store, save: () => Promise.reject(new Error('full')) } })).signOut();
  assert.is(cache.size, 0);
});

test('a cipher that cannot decrypt yet erases nothing', async () => {
  const { stocked, restartOffline, cache } = await reader({}, { cipher: reversingCipher });
  const locked = { ...reversingCipher, decrypt: () => Promise.reject(new Error('locked')) };
  await (await restartOffline(await stocked(), { cipher: locked })).close();
  assert.is(cache.size, 2);
});

test('a key that is added to the account keeps the copies', async () => {
  const { stocked, emulator, restartOffline } = await reader({}, { cipher: reversingCipher });
  const { login, password, spareLicense } = emulator.sample;
  const licensing = await stocked({}, { login, password });
  await licensing.redeem(spareLicense);
  assert.is(await (await restartOffline(licensing)).getVariable(NAME), SECRET);
});

test("a key from configuration gets none of another key's copies, and erases them only once it is accepted", async () => {
  const { stocked, open, emulator, key, cache, restartOffline, emptied } = await reader();
  await (await stocked()).close();
  const refused = await open({ license: 'MISTYPED-KEY' });
  await withheld(refused, /locked/);
  const corrected = await restartOffline(refused, { license: key });
  assert.equal([await corrected.getVariable(NAME), cache.size], [SECRET, 2]);
  await corrected.close();
  corrected.restore();
  await open({ license: emulator.sample.spareLicense });
  await emptied();
});

test('a key from configuration does not hold up the erasing that a kill cut short', async () => {
  const { stocked, key, cache, restartOffline, emptied } = await reader();
  const first = await stocked({ cache: cacheOver(cache, { delete: async () => {} }) });
  await first.signOut();
  await restartOffline(first, { license: key });
  await emptied();
});

test.run();
