import * as assert from 'uvu/assert';
import { memoryStore } from '../../src/licensing/index.js';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { DAY, device, errorsOf, eventually, reaches, reversingCipher, standing, stateOf } from './scene.js';

const test = suiteOf('The record that licensing keeps');

const credentialsOf = ({ sample: { login, password } }) => ({ login, password });
const failure = (code) => () => Promise.reject(Object.assign(new Error('SAMPLE-PRO-LICENSE'), { code }));

const edit = (fields) => (text) => ({ text: JSON.stringify({ ...JSON.parse(text), ...fields }) });

for (const [name, spoil, problem] of [
  ['cut short', (text) => ({ text: text.slice(0, -9) }), /damaged/],
  ['zeroed', (text) => ({ text: '\0'.repeat(text.length) }), /damaged/],
  ['null', () => ({ text: 'null' }), /damaged/],
  ['given more levels', edit({ levels: ['pro', 'gold'] }), /damaged/],
  ['given more time', edit({ confirmedAt: 4e12 }), /damaged/],
  ['newer', edit({ version: 3 }), /newer version/],
  ["another device's", (text) => ({ text, clientId: 'another-device' }), /another client id/],
]) {
  test(`a record that is ${name} entitles to nothing, is reported, and stays until an activation`, async () => {
    const { emulator, activated, open, store, key } = await device({ app: { bindsLicenses: false } });
    await (await activated()).close();
    const { text, ...options } = spoil(await store.load());
    await store.save(text);
    const licensing = await open(options);
    const errors = errorsOf(licensing);
    assert.is(licensing.status, 'signedOut');
    await licensing.refresh();
    await rejection(licensing.activate('NO-SUCH-KEY'));
    await licensing.signOut();
    assert.is(await store.load(), text);
    assert.is(errors.length, 1);
    assert.match(errors[0].message, problem);
    assert.not.match(errors[0].stack, key);
    await licensing.activate(emulator.sample.spareLicense);
    assert.is.not(await store.load(), text);
  });
}

for (const [name, broken] of Object.entries({
  'cannot be written': { save: failure('ENOSPC') },
  'cannot be read or written': { load: failure('EACCES'), save: failure('EACCES') },
  'throws at once': { save: () => null.field },
  'keeps nothing': { save: async () => {} },
  'never answers': { load: () => new Promise(() => {}) },
})) {
  test(`a store that ${name} is reported, and licensing goes on in memory`, async () => {
    const { emulator, open, key } = await device();
    const timeout = name === 'never answers' ? 500 : undefined;
    const licensing = await open({ store: { ...memoryStore(), ...broken }, timeout });
    const errors = errorsOf(licensing);
    await licensing.activate(key, { timeout: 0 });
    assert.is((await licensing.refresh()).status, 'active');
    assert.match(errors[0].message, 'The license store failed');
    assert.not.match(errors.map(({ stack }) => stack).join(), key);
    emulator.panel.pauseLicense(key);
    await reaches(licensing, { reason: 'paused' });
  });
}

test('a verdict that a full disk cannot take removes the record that would have let the user in', async () => {
  const { emulator, activated, open, store, key, outage } = await device();
  await (await activated()).close();
  emulator.panel.blacklistLicense(key);
  const full = { load: store.load, save: (text) => (text ? failure('ENOSPC')() : store.save(text)) };
  const licensing = await open({ store: full });
  await reaches(licensing, { reason: 'revoked' });
  await licensing.close();
  outage();
  assert.is((await open()).status, 'signedOut');
});

test('signing out forgets the key, offline too', async () => {
  const { activated, open, store, key, outage } = await device();
  const licensing = await activated();
  outage();
  assert.is((await licensing.signOut()).status, 'signedOut');
  assert.not.match(await store.load(), key);
  assert.is((await open()).status, 'signedOut');
});

for (const dialect of DIALECTS) {
  test(`${dialect}: without a cipher no login or password is stored, and it signs in at each start`, async () => {
    const { emulator, activated, open, store } = await device({ dialect });
    const first = await activated({}, credentialsOf(emulator));
    assert.is((await first.refresh()).status, 'active');
    await first.close();
    for (const secret of Object.values(credentialsOf(emulator))) assert.not.match(await store.load(), secret);
    const second = await open();
    assert.equal([second.status, errorsOf(second)], ['signedOut', []]);
  });

  test(`${dialect}: through a cipher an account is remembered, and a refused password is not sent again`, async () => {
    const { emulator, activated, open, store, authorizations } = await device(
      { dialect },
      { cipher: reversingCipher },
    );
    await (await activated({}, credentialsOf(emulator))).close();
    assert.not.match(await store.load(), emulator.sample.password);
    emulator.faults.failNext('authorizeByCredentials', 'AppUserNotFound');
    const second = await open();
    assert.is(second.status, 'active');
    await reaches(second, { reason: 'revoked' });
    await second.close();
    assert.equal([stateOf(await open()), authorizations()], ['locked.halted', 2]);
  });
}

/** Two runs on one store, which tells each of the other's changes, as tabs of a browser are told. */
async function twoTabs(common = {}) {
  const { load, save } = memoryStore();
  const listeners = new Set();
  const store = {
    load,
    save: async (text) => (await save(text), listeners.forEach((listener) => listener())),
    watch: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  };
  const scene = await device({}, { store, retry: { minDelay: DAY }, ...common });
  return { ...scene, store, one: await scene.open(), other: await scene.open() };
}

for (const offlineFor of [0, DAY]) {
  test(`offlineFor ${offlineFor}: one run follows another's activation, also out of a verdict, and its sign-out`, async () => {
    const { emulator, one, other, key } = await twoTabs({ offlineFor });
    await one.activate(key);
    await reaches(other, { status: 'active', isOnline: true });
    emulator.panel.resetClientId(key);
    for (const tab of [one, other]) await reaches(tab, { reason: 'reset' });
    await other.session().catch(() => {});
    await one.activate(key);
    await reaches(other, { status: 'active', isOnline: true });
    await one.activate(emulator.sample.spareLicense);
    await eventually(() => other.hasLevel('basic'));
    await other.signOut();
    await reaches(one, { status: 'signedOut' });
  });
}

for (const isTold of [false, true]) {
  test(`a late OK never replaces a newer verdict${isTold ? ' of which the run has been told' : ''}`, async () => {
    const { emulator, activated, open, store, outage } = await device({}, { retry: { minDelay: DAY } });
    await (await activated()).close();
    const release = emulator.faults.hold('authorizeByLicense');
    let tell;
    const slow = await open({ store: { ...store, watch: (listener) => ((tell = listener), () => {}) } });
    await emulator.waitFor('authorizeByLicense', { count: 2 });
    const askedBy = Date.now();
    await eventually(() => Date.now() > askedBy);
    emulator.faults.failNext('initialize', 'AppPaused');
    const quick = await open();
    await reaches(quick, { reason: 'unavailable' });
    await quick.close();
    if (isTold) await (tell(), reaches(slow, { reason: 'unavailable' }));
    // A run that has been told gives up its attempt, and so never sees the OK.
    if (isTold) await (release(), eventually(() => emulator.openConnections === 0));
    else
      await new Promise((resolve) => {
        slow.actor.system.inspect(({ event }) => event?.type === 'server.vouched' && resolve());
        release();
      });
    await reaches(slow, { reason: 'unavailable' });
    await slow.close();
    outage();
    assert.is(standing(await open()), 'locked unavailable');
  });
}

test('an older record that lands on a verdict is replaced by the verdict again', async () => {
  const { emulator, one, store, key } = await twoTabs();
  await one.activate(key);
  const older = await store.load();
  emulator.panel.blacklistLicense(key);
  await eventually(async () => (await store.load()).includes('revoked'));
  await store.save(older);
  await eventually(async () => (await store.load()).includes('revoked'));
  assert.is(standing(one), 'locked revoked');
});

test('a sign-out over a damaged record does not erase the next activation of another run', async () => {
  const { open, activated, store } = await device();
  await store.save('damaged');
  const first = await open();
  await first.signOut();
  await activated();
  assert.is((await first.refresh()).status, 'active');
});

test.run();
