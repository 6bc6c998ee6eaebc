import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { defer, suiteOf } from '../support/harness.js';
import {
  DAY,
  MINUTE,
  onTestClock,
  pass,
  problemOf,
  reaches,
  reversingCipher,
  standing,
  statuses,
} from './scene.js';
import { sharedStore } from './stores.js';

const test = suiteOf('An old release that is still running beside one with a new API key');

const NEW_API_KEY = 'the-apps-new-api-key1';

/** The user has activated in the old release. `current` are the options of the new one, which has a service of its own. */
async function updated(cipher) {
  const store = sharedStore();
  const scene = await onTestClock({ store, cipher });
  await (await scene.activated()).close();
  const service = await startEmulator({ clock: scene.clock, rateLimit: false, apiKey: NEW_API_KEY });
  defer(() => service.close());
  const current = { ...service.options, apiKey: NEW_API_KEY };
  async function restartOffline() {
    const lift = service.faults.failLookups(100);
    const licensing = await scene.open(current);
    const result = standing(licensing);
    licensing.actor.stop();
    lift();
    return result;
  }
  return { ...scene, store, service, current, restartOffline };
}

/** Both releases are running. Only the old one has heard a reset, and the new one has read it from the store. */
async function afterReset(cipher) {
  const scene = await updated(cipher);
  const old = await scene.open();
  await reaches(old, { isOnline: true });
  const licensing = await scene.open(scene.current);
  await licensing.refresh();
  scene.emulator.panel.resetClientId(scene.key);
  await reaches(licensing, { reason: 'reset' });
  return { ...scene, old, licensing };
}

for (const [name, cipher] of Object.entries({ 'no cipher': undefined, 'a cipher': reversingCipher })) {
  test(`with ${name}, the refusal of the old API key locks only the old release`, async () => {
    const { open, service, current, clock, restartOffline } = await updated(cipher);
    const old = await open(service.options);
    await reaches(old, { reason: 'unavailable' });
    const seenByOld = statuses(old);
    for (let start = 0; start < 3; start++) {
      const licensing = await open(current);
      const seen = statuses(licensing);
      await old.refresh();
      await pass(clock, 2 * MINUTE, old, licensing);
      assert.equal(seen, ['active']);
      await licensing.close();
    }
    assert.equal([seenByOld, await restartOffline()], [['locked unavailable'], 'active']);
  });

  test(`with ${name}, both stay in while both API keys work, and the record stays with the later start`, async () => {
    const { open, current, clock, store, restartOffline } = await updated(cipher);
    const old = await open();
    const licensing = await open(current);
    const seen = [old, licensing].map(statuses);
    await pass(clock, 2 * MINUTE, old, licensing);
    await licensing.close();
    store.saves = 0;
    await pass(clock, 5 * MINUTE, old);
    assert.equal([seen[0], seen[1][0], store.saves], [['active'], 'active', 0]);
    assert.is(await restartOffline(), 'active');
  });

  test(`with ${name}, a reset that only the old release hears holds for the new one`, async () => {
    const { old, restartOffline } = await afterReset(cipher);
    assert.equal([standing(old), await restartOffline()], ['locked reset', 'locked reset']);
  });

  test(`with ${name}, an activation after a reset unlocks the other release too`, async () => {
    const { old, licensing, key } = await afterReset(cipher);
    await old.activate(key);
    assert.equal((await reaches(licensing, { status: 'active' })).levels, ['pro']);
  });

  test(`with ${name}, the old release leaves the record to an activation in the new one`, async () => {
    const { open, current, key, restartOffline } = await updated(cipher);
    const old = await open();
    await old.signOut();
    await (await open(current)).activate(key);
    await reaches(old, { isOnline: true });
    await old.close();
    assert.is(await restartOffline(), 'active');
  });

  test(`with ${name}, storing a rate-limit block keeps the verdict on the old API key`, async () => {
    const { emulator, open, service, current, outage } = await updated(cipher);
    emulator.panel.pauseApp();
    const old = await open();
    await reaches(old, { reason: 'unavailable' });
    await old.close();
    service.faults.refuseHandshakes(429, { retryAfter: 5 * MINUTE });
    const licensing = await open(current);
    assert.equal([standing(licensing), problemOf(licensing)], ['locked offline', 'rateLimit']);
    await licensing.close();
    outage();
    assert.is(standing(await open()), 'locked unavailable');
  });

  test(`with ${name}, the old release follows a sign-out in the new one`, async () => {
    const { open, current, restartOffline } = await updated(cipher);
    const old = await open();
    await (await open(current)).signOut();
    await reaches(old, { status: 'signedOut' });
    assert.is(await restartOffline(), 'signedOut');
  });
}

test('the old release takes the password of a new sign-in, and does not lock the new one with its own', async () => {
  const { emulator, open, service, current, restartOffline } = await updated(reversingCipher);
  function setPassword(password) {
    for (const { panel } of [emulator, service]) {
      if (password !== 'first-password') panel.deleteAccount('carol1');
      panel.addAccount({ login: 'carol1', password });
    }
    return { login: 'carol1', password };
  }
  const resting = { stayConnected: false, recheckAfter: DAY };
  const old = await open(resting);
  await old.activate(setPassword('first-password'));
  const licensing = await open({ ...current, ...resting });
  await licensing.activate(setPassword('second-password'));
  await old.refresh();
  assert.equal([(await old.refresh()).status, await restartOffline()], ['active', 'active']);
});

test.run();
