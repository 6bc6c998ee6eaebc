import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { reactive, ref } from 'vue';
import { createActor, waitFor } from 'xstate';
import { createRateLimiter } from '../../src/index.js';
import {
  createLicensing,
  createLicensingMachine,
  openLicensing,
  Sealed,
  selectLicensing,
} from '../../src/licensing/index.js';
import { defer, DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { DAY, device, errorsOf, eventually, reaches, reversingCipher, standing, statuses } from './scene.js';

const test = suiteOf("Licensing's options and methods");

for (const dialect of DIALECTS) {
  test(`${dialect}: a failed activation leaves the earlier license as it was`, async () => {
    const { emulator, activated, store } = await device({ dialect });
    const licensing = await activated();
    const [snapshot, stored, session] = [
      licensing.getSnapshot(),
      await store.load(),
      await licensing.session(),
    ];
    await rejection(licensing.activate('NO-SUCH-KEY'), { statusName: 'LicenseNotFound' });
    await rejection(licensing.activate(emulator.sample.pausedLicense), { statusName: 'LicensePaused' });
    await rejection(licensing.activate({ login: 'nobody', password: 'wrong-one' }), {
      statusName: 'AppUserNotFound',
    });
    for (const bad of [undefined, 42, '', {}])
      await rejection(licensing.activate(bad), { code: 'invalid_argument' });
    emulator.faults.failLookups(100);
    await rejection(licensing.activate(emulator.sample.spareLicense), { retryable: true });
    assert.is(licensing.getSnapshot(), snapshot);
    assert.is(await store.load(), stored);
    assert.is(await session.getVariable('feature-flags'), '{"export":true}');
    await eventually(() => emulator.openConnections === 1);
  });

  test(`${dialect}: a new key works after an expiry, and the old one's events no longer count`, async () => {
    const { emulator, activated, key } = await device({ dialect });
    const licensing = await activated();
    emulator.panel.expireLicense(key);
    await reaches(licensing, { reason: 'expired' });
    const { levels, expiresAt } = await licensing.activate(emulator.sample.spareLicense);
    assert.equal([levels, expiresAt], [['basic'], null]);
    emulator.panel.blacklistLicense(key);
    await (await licensing.session()).ping();
    assert.is(licensing.status, 'active');
  });
}

test('a refusal of the remembered key itself is a verdict', async () => {
  const { emulator, activated, open, key } = await device({}, { recheckAfter: DAY });
  await (await activated()).close();
  emulator.panel.blacklistLicense(key);
  const licensing = await open();
  await rejection(licensing.activate(` ${key} `), { statusName: 'LicenseBlacklisted' });
  assert.is(standing(licensing), 'locked revoked');
  await licensing.close();
  assert.is(standing(await open()), 'locked revoked');
});

test('overlapping calls all settle, and the last one counts', async () => {
  const { emulator, open, key } = await device();
  const { spareLicense } = emulator.sample;
  const licensing = await open();
  const release = emulator.faults.hold('authorizeByLicense');
  const first = rejection(licensing.activate(key), { code: 'shutdown' });
  await emulator.waitFor('authorizeByLicense');
  const rest = Promise.all([licensing.refresh(), licensing.activate(spareLicense)]);
  release();
  await Promise.all([first, rest]);
  assert.equal(licensing.getSnapshot().levels, ['basic']);

  await Promise.all([rejection(licensing.activate(key), { code: 'shutdown' }), licensing.signOut()]);
  assert.is((await open()).status, 'signedOut');
  await Promise.all([licensing.signOut(), licensing.activate(key)]);
  assert.ok((await open()).hasLevel('pro'));
  await Promise.all([rejection(licensing.activate(spareLicense), { code: 'shutdown' }), licensing.close()]);
  assert.ok((await open()).hasLevel('pro'));
});

test('an activation ends by its signal or its timeout, and a late OK changes nothing', async () => {
  const { emulator, open, key } = await device();
  const licensing = await open();
  const release = emulator.faults.hold('authorizeByLicense');
  const controller = new AbortController();
  const aborted = rejection(licensing.activate(key, { signal: controller.signal }));
  await emulator.waitFor('authorizeByLicense');
  controller.abort('enough');
  assert.is(await aborted, 'enough');
  await rejection(licensing.activate(key, { timeout: 50 }), { code: 'timed_out', retryable: true });
  release();
  await eventually(() => emulator.openConnections === 0);
  assert.is(licensing.status, 'signedOut');
});

test('a first activation waits for no reply that a bare script would not', async () => {
  const { emulator, open, key } = await device();
  const releases = ['authorizeByLicense', 'setPanelEventsSubscription'].map((name) =>
    emulator.faults.hold(name),
  );
  const activated = (await open()).activate(key);
  await Promise.all([emulator.waitFor('authorizeByLicense'), emulator.waitFor('setPanelEventsSubscription')]);
  releases.forEach((release) => release());
  await activated;
  assert.equal(
    emulator.received.map(({ kind }) => kind),
    ['lookup', 'handshake', 'packet', 'packet', 'packet'],
  );
});

test('pasted keys work, and an odd character is named', async () => {
  const { emulator, open, key } = await device();
  const licensing = await open({ apiKey: `\u202a${emulator.apiKey}\u202c\r\n` });
  await rejection(licensing.activate(key.replace('-', '\u2013')), { message: /dash/ });
  await licensing.activate(`\u200b ${key}\u00a0`);
  await licensing.close();
  assert.is((await open()).status, 'active');
});

test('an unknown option is refused with the nearest known one, and a bad value by its name', async () => {
  const { options } = await device();
  for (const [more, message] of [
    [{ offlinefor: 1 }, /offlinefor is unknown. Did you mean offlineFor\?/],
    [{ recheck: 1 }, /Did you mean recheckAfter\?/],
    [{ timout: 1 }, /Did you mean timeout\?/],
    [{ storage: {} }, /Did you mean store\?/],
    [{ api_key: '' }, /Did you mean apiKey\?/],
    [{ porxy: '' }, /Did you mean proxy\?/],
    [{ name: '' }, /Did you mean appName\?/],
    [{ retries: 1 }, /Did you mean retry\?/],
    [{ cypher: {} }, /Did you mean cipher\?/],
    [{ retry: { max_delay: 1 } }, /retry.max_delay is unknown. Did you mean maxDelay\?/],
    [{ tls: { pin: [] } }, /Did you mean pins\?/],
    [{ constructor: 1 }, /constructor is unknown/],
    [{ offlineFor: '3 days' }, /offlineFor must be a number/],
    [{ offlineFor: NaN }, /offlineFor must be a number/],
    [{ recheckAfter: 4 * DAY }, /recheckAfter must not be above offlineFor/],
    [{ appName: '../other' }, /appName must be a plain name/],
    [{ apiKey: undefined }, /apiKey must be a string. It is undefined/],
    [{ apiKey: 'short' }, /apiKey must be exactly 21 characters long, not 5/],
    [{ clientId: Promise.resolve('device') }, /clientId must be a string. It is a promise/],
    [{ store: {} }, /store must be an object with load and save/],
  ]) {
    await rejection(openLicensing({ ...options, ...more }), { code: 'invalid_argument', message });
  }
  await rejection(openLicensing(), { code: 'invalid_argument' });
});

test('createLicensing touches nothing before start()', async () => {
  const { options } = await device();
  const touch = () => assert.unreachable('It was touched');
  const licensing = createLicensing({
    ...options,
    store: { load: touch, save: touch, watch: touch },
    clock: { setTimeout: touch, clearTimeout: touch },
  });
  const errors = errorsOf(licensing);
  assert.equal([statuses(licensing), licensing.hasLevel('pro')], [['checking'], false]);
  await licensing.close();
  assert.equal(errors, []);
});

test('close() says goodbye to the server, is safe to repeat, and refuses later calls', async () => {
  const { emulator, activated, key } = await device();
  const licensing = await activated();
  await Promise.all([
    licensing.close(),
    licensing[Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')](),
  ]);
  assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
  for (const call of ['activate', 'refresh', 'signOut', 'session']) {
    await rejection(licensing[call](key), { code: 'invalid_state', message: /closed/ });
  }
});

test('close() lets a check that is under way store its verdict', async () => {
  const { emulator, activated, open, key, store } = await device();
  await (await activated()).close();
  emulator.panel.deleteLicense(key);
  await (await open()).close();
  assert.is(JSON.parse(await store.load()).verdict.reason, 'revoked');
});

test('session() rejects with the reason unless the server vouches', async () => {
  const { emulator, open, key, outage } = await device();
  const licensing = await open();
  await rejection(licensing.session(), { code: 'invalid_state', message: /signedOut/ });
  await licensing.activate(key);
  emulator.panel.pauseLicense(key);
  await reaches(licensing, { reason: 'paused' });
  await rejection(licensing.session(), { statusName: 'LicensePaused' });
  outage();
  await reaches(licensing, { isOnline: false });
  await rejection(licensing.session(), { retryable: true });
});

test('a listener may throw, or call back in', async () => {
  const { open, key } = await device();
  const licensing = await open();
  const errors = errorsOf(licensing);
  licensing.subscribe(({ status }) => {
    if (status === 'active') throw new Error('a bug');
  });
  const signedOut = new Promise((resolve) =>
    licensing.subscribe(({ status }) => status === 'active' && resolve(licensing.signOut())),
  );
  await licensing.activate(key);
  assert.equal([(await signedOut).status, errors.map(({ message }) => message)], ['signedOut', ['a bug']]);
});

test('no secret reaches a snapshot or an inspector, which sees the session too', async () => {
  const events = [];
  const watch = ({ actorRef, event, snapshot }) => events.push([actorRef.id, event, snapshot?.context]);
  const { emulator, activated, key } = await device({}, { inspect: watch, cipher: reversingCipher });
  const { login, password } = emulator.sample;
  const licensing = await activated();
  await licensing.activate({ login, password });
  assert.ok(events.some(([, event]) => event?.type === 'connect'));
  const shown =
    JSON.stringify(licensing.actor.getPersistedSnapshot()) +
    inspect(
      events.map((it) => JSON.stringify(it)),
      { maxArrayLength: null, maxStringLength: null },
    );
  for (const secret of [key, password, emulator.apiKey]) assert.not.ok(shown.includes(secret), secret);
});

for (const [name, wrap] of Object.entries({ ref: (value) => ref(value).value, reactive })) {
  test(`it works inside Vue's ${name}()`, async () => {
    const { emulator, options, key } = await device({}, { rateLimit: createRateLimiter() });
    const licensing = wrap(await openLicensing(wrap(options)));
    defer(() => licensing.close());
    await licensing.activate(key);
    assert.is(licensing.getSnapshot(), licensing.getSnapshot());
    assert.is(selectLicensing(licensing.actor.getSnapshot()).status, 'active');
    assert.is(await wrap(await licensing.session()).getVariable('motd'), 'Hello from the emulator');
    emulator.panel.pauseLicense(key);
    await reaches(licensing, { reason: 'paused' });
    await licensing.activate(wrap({ login: emulator.sample.login, password: emulator.sample.password }));
    assert.is(standing(licensing), 'active');
  });
}

test('the wired chart runs as a plain actor, and a restored snapshot entitles to nothing', async () => {
  const { options, key, store } = await device();
  const machine = createLicensingMachine(options);
  const actor = createActor(machine).start();
  actor.send({ type: 'activate', proof: new Sealed(key) });
  await waitFor(actor, (snapshot) => snapshot.hasTag('online'));
  await eventually(store.load);
  const snapshot = actor.getPersistedSnapshot();
  actor.stop();
  await store.save('');
  const restored = createActor(machine, { snapshot }).start();
  defer(() => restored.stop());
  assert.is(selectLicensing(restored.getSnapshot()).status, 'checking');
  await waitFor(restored, (next) => next.hasTag('signedOut'));
});

test.run();
