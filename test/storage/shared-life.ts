import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { defer } from '../support/harness.js';

export const DAY = 86_400_000;
export const ADA = { login: 'ada-lovelace', password: 'analytical-engine' };
export const BOB = { login: 'bob-builder', password: 'can-we-fix-it' };

/** An emulator with a key and two accounts, and the options that aim licensing at it. */
export async function service(server = {}) {
  const accounts = [
    { ...ADA, levels: ['ada'] },
    { ...BOB, levels: ['bob'] },
  ];
  const emulator = await startEmulator({
    rateLimit: false,
    app: { licenseRequired: false },
    accounts,
    ...server,
  });
  defer(() => emulator.close());
  const options = { ...emulator.options, appName: 'app', apiKey: emulator.apiKey };
  return { emulator, options, key: emulator.sample.license };
}

/**
 * The snapshot once it has these fields. It runs in a tab or a child process, so it uses nothing from this file.
 * `problem` is compared by its kind.
 */
export function whenShown(wanted) {
  return new Promise((resolve, reject) => {
    const shown = () => ({
      ...licensing.getSnapshot(),
      problem: licensing.getSnapshot().problem?.kind ?? null,
    });
    const explain = () => `Wanted ${JSON.stringify(wanted)}, not ${JSON.stringify(licensing.getSnapshot())}`;
    const timer = setTimeout(() => reject(new Error(explain())), 60_000);
    licensing.subscribe(() => {
      if (Object.keys(wanted).some((name) => String(shown()[name]) !== String(wanted[name]))) return;
      clearTimeout(timer);
      resolve(licensing.getSnapshot());
    });
  });
}

/** Waits until every tab or process shows these fields, and checks that they show one user on one device. */
export async function agree(instances, wanted) {
  const snapshots = await Promise.all(instances.map((instance) => instance.evaluate(whenShown, wanted)));
  const seen = snapshots.map(({ status, reason, levels, user, clientId }) => {
    return { status, reason, levels, user, clientId: user && clientId };
  });
  for (const each of seen) assert.equal(each, seen[0]);
  return seen[0];
}

export const activate = (instance, proof) => instance.evaluate((given) => licensing.activate(given), proof);
export const signOut = (instance) => instance.evaluate(() => licensing.signOut());

/** Takes instances that share a store and a cipher through a customer's life. `restart` gives a new instance. */
export async function liveTogether({ emulator, key, instances, restart, lockKeychain, storedText }) {
  const restartAt = async (index) => (instances[index] = await restart(instances[index]));
  await agree(instances, { status: 'signedOut', problem: null });

  await activate(instances[0], key);
  const first = await agree(instances, { status: 'active', isOnline: true, problem: null });
  assert.not.match(await storedText(), key);

  await lockKeychain(true);
  await agree([await restartAt(1)], { status: 'signedOut', problem: 'storage' });
  await agree(instances.toSpliced(1, 1), { status: 'active' });
  await lockKeychain(false);
  assert.equal(await agree(instances, { status: 'active', isOnline: true, problem: null }), first);

  await lockKeychain(true);
  emulator.panel.pauseLicense(key);
  await agree(instances, { status: 'locked', reason: 'paused' });
  const restore = emulator.faults.failLookups(100);
  assert.is.not((await (await restartAt(2)).evaluate(() => licensing.getSnapshot())).status, 'active');
  await lockKeychain(false);
  await agree(instances, { status: 'locked', reason: 'paused' });
  restore();
  emulator.panel.unpauseLicense(key);
  assert.equal(await agree(instances, { status: 'active', isOnline: true, problem: null }), first);

  await signOut(instances[3]);
  await agree(instances, { status: 'signedOut' });
  await agree([await restartAt(0), ...instances], { status: 'signedOut', problem: null });

  await activate(instances[4], ADA);
  await restartAt(4);
  const second = await agree(instances, { status: 'active', levels: ['ada'], isOnline: true, problem: null });
  assert.is.not(second.user.id, first.user.id);
  assert.equal([second.user.name, second.clientId], [ADA.login, first.clientId]);
  assert.not.match(await storedText(), ADA.password);
}
