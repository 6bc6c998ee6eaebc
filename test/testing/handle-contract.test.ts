// What a component may rely on, whichever of the package's three handles it is given.
import { MessageChannel } from 'node:worker_threads';
import * as assert from 'uvu/assert';
import { connectLicensing, createLicensing, memoryStore, serveLicensing } from '../../src/licensing/index.js';
import { fakeLicensing, startEmulator } from '../../src/testing/index.js';
import { CLIENT_ID, defer, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('the contract of a licensing handle');

const [KEY, OTHER_KEY] = ['FIRST-KEY-0001', 'OTHER-KEY-0002'];
const ACCOUNT = { email: 'ann@example.test', password: 'made-up-password' };
const CONTENT = { variables: { motd: 'Hello' }, files: { 'notes.txt': 'abc' } };

const until = (handle, status) =>
  new Promise((resolve) => handle.subscribe((snapshot) => snapshot.status === status && resolve(snapshot)));

/** Each gives a handle, and the vendor's means to steer it. */
const HANDLES = {
  fake() {
    const handle = fakeLicensing({ levels: ['pro'] }, CONTENT);
    return {
      handle,
      pause: () => handle.set({ reason: 'paused' }),
      unpause: () => handle.set({ status: 'active' }),
      refuseKeys: (status) => handle.refuse('activate', status),
      delayKeys: () => handle.delay('activate'),
    };
  },
  async real() {
    const licenses = [KEY, OTHER_KEY].map((key) => ({ key, levels: ['pro'] }));
    const emulator = await startEmulator({ rateLimit: false, licenses, ...CONTENT });
    defer(() => emulator.close());
    const { options, apiKey, panel, faults } = emulator;
    const identity = { appName: 'test', apiKey, clientId: CLIENT_ID };
    const handle = createLicensing({
      ...options,
      ...identity,
      store: memoryStore(),
      rateLimit: false,
    }).start();
    defer(() => handle.close());
    return {
      handle,
      pause: () => panel.pauseLicense(KEY),
      unpause: () => panel.unpauseLicense(KEY),
      refuseKeys: (status) => faults.failNext('authorizeByLicense', status),
      delayKeys: () => faults.hold('authorizeByLicense'),
    };
  },
  async bridge() {
    const scene = await HANDLES.real();
    const { port1, port2 } = new MessageChannel();
    defer(() => port1.close());
    serveLicensing(scene.handle, port1);
    return { ...scene, handle: connectLicensing(port2) };
  },
};

function contract(behaviour: string, body) {
  for (const [name, create] of Object.entries(HANDLES)) {
    test(`${name}: ${behaviour}`, async () => {
      const scene = await create();
      await until(scene.handle, 'signedOut');
      await body(scene.handle, scene);
    });
  }
}

contract('an activation resolves with a frozen snapshot, the same until a change', async (handle) => {
  const snapshot = await handle.activate(KEY);
  const { status, reason, levels, isOnline, offlineUntil } = snapshot;
  assert.equal([status, reason, levels, isOnline, offlineUntil], ['active', null, ['pro'], true, null]);
  assert.is(handle.getSnapshot(), snapshot);
  assert.ok(Object.isFrozen(snapshot) && Object.isFrozen(levels));
  assert.equal(JSON.parse(JSON.stringify(snapshot)), snapshot);
  assert.equal([handle.status, handle.hasLevel('pro'), handle.hasLevel('team')], ['active', true, false]);
  assert.is((await handle.refresh()).status, 'active');
});

contract('a subscriber hears at once and until it leaves, though another one throws', async (handle) => {
  const heard = new Set();
  handle.subscribe(() => assert.unreachable());
  const leave = handle.subscribe(({ status }) => heard.add(status));
  assert.equal([...heard], ['signedOut']);
  await handle.activate(KEY);
  leave();
  heard.delete('signedOut');
  await handle.signOut();
  assert.equal([...heard], ['active']);
  assert.throws(
    () => handle.subscribe(),
    (error) => error.code === 'invalid_argument',
  );
});

contract('a lock has a reason and no levels, and they return after it', async (handle, vendor) => {
  await handle.activate(KEY);
  vendor.pause();
  const { reason, levels, offlineUntil } = await until(handle, 'locked');
  assert.equal([reason, levels, offlineUntil, handle.hasLevel('pro')], ['paused', [], null, false]);
  vendor.unpause();
  assert.equal((await until(handle, 'active')).levels, ['pro']);
});

contract('a sign-out leaves nothing of the user', async (handle) => {
  await handle.activate(KEY);
  const { status, reason, levels, expiresAt, confirmedAt } = await handle.signOut();
  assert.equal([status, reason, levels, expiresAt, confirmedAt], ['signedOut', null, [], null, null]);
  assert.is((await handle.refresh()).status, 'signedOut');
});

contract('a refused key rejects with its status, and the present user stays', async (handle, vendor) => {
  await handle.activate(KEY);
  vendor.refuseKeys('LicenseExpired');
  await rejection(handle.activate(OTHER_KEY), { code: 'status', statusName: 'LicenseExpired' });
  assert.is(handle.hasLevel('pro'), true);
});

contract("an abort rejects with the signal's reason, and signs nobody in", async (handle, vendor) => {
  assert.is(await rejection(handle.activate(KEY, { signal: AbortSignal.abort('early') })), 'early');
  const release = vendor.delayKeys();
  const stop = new AbortController();
  const activation = handle.activate(KEY, { signal: stop.signal });
  stop.abort('late');
  assert.is(await rejection(activation), 'late');
  release();
  assert.is((await handle.refresh()).status, 'signedOut');
});

contract('a bad argument rejects, and never throws', async (handle) => {
  for (const proof of [undefined, 7, ' ', { password: 'only' }, { login: 'no-password' }])
    await rejection(handle.activate(proof), { code: 'invalid_argument' });
  await rejection(handle.activate(KEY, 'soon'), { code: 'invalid_argument' });
});

contract('a snapshot has every field, and names the user until they sign out', async (handle) => {
  const fields = 'app clientId confirmedAt expiresAt isOnline levels offlineUntil problem reason status user';
  assert.is(Object.keys(handle.getSnapshot()).sort().join(' '), fields);
  const { user, problem, clientId } = await handle.activate(KEY);
  assert.equal([user.kind, user.name, problem, typeof clientId], ['key', '0001', null, 'string']);
  assert.is((await handle.activate(KEY)).user.id, user.id);
  assert.is.not((await handle.activate(OTHER_KEY)).user.id, user.id);
  assert.is((await handle.signOut()).user, null);
});

contract('signUp signs the new account in, and redeem keeps it signed in', async (handle) => {
  const { status, user } = await handle.signUp(ACCOUNT);
  assert.equal([status, user.kind, user.name], ['active', 'account', ACCOUNT.email]);
  const redeemed = await handle.redeem(KEY);
  assert.equal([redeemed.status, redeemed.levels, redeemed.user], ['active', ['pro'], user]);
  assert.is((await handle.activate(ACCOUNT)).user.id, user.id);
});

contract('redeem needs an account, and signUp needs credentials', async (handle) => {
  await rejection(handle.redeem(KEY), { code: 'invalid_state' });
  await handle.activate(KEY);
  await rejection(handle.redeem(OTHER_KEY), { code: 'invalid_state' });
  await rejection(handle.signUp(KEY), { code: 'invalid_argument' });
  assert.is(handle.getSnapshot().user.kind, 'key');
});

contract('a read gives text or bytes of its own, and a missing name is refused', async (handle) => {
  await handle.activate(KEY);
  assert.is(await handle.getVariable('motd'), 'Hello');
  const progress = [];
  const bytes = await handle.getFile('notes.txt', { onProgress: (step) => progress.push(step) });
  assert.equal([bytes, progress.at(-1)], [new Uint8Array([97, 98, 99]), { received: 3, total: 3 }]);
  bytes.fill(0);
  assert.equal([...(await handle.getFile('notes.txt'))], [97, 98, 99]);
  await rejection(handle.getVariable('constructor'), { code: 'status', statusName: 'VariableNotFound' });
  await rejection(handle.getFile('missing.txt'), { code: 'status', statusName: 'FileNotFound' });
  await rejection(handle.getVariable(7), { code: 'invalid_argument' });
});

contract('a read is refused unless the user is active', async (handle, vendor) => {
  await rejection(handle.getVariable('motd'), { code: 'invalid_state' });
  await handle.activate(KEY);
  await handle.getVariable('motd');
  vendor.pause();
  await until(handle, 'locked');
  await rejection(handle.getVariable('motd'), { code: 'invalid_state' });
  await rejection(handle.getFile('notes.txt'), { code: 'invalid_state' });
});

test.run();
