import * as assert from 'uvu/assert';
import { clientIdStoreOf } from '../../src/licensing/node/client-id-store.js';
import { createFolder } from '../package/folder.js';
import { rejection, suiteOf } from '../support/harness.js';
import { device, elsewhere, eventually, reaches, standing } from './scene.js';
import { sharedStore } from './stores.js';

const test = suiteOf('A license that an earlier run has bound to the temporary client id');

const KEY = 'BOUND-TO-THE-STAND-IN';

/** A device with a generated client id. The earlier run could store nothing. */
async function afterEarlierRun() {
  const { path } = createFolder();
  Object.assign(process.env, { HOME: path, APPDATA: path, XDG_CONFIG_HOME: path });
  const scene = await device({}, { clientId: undefined, store: sharedStore() });
  const ids = clientIdStoreOf('test-app');
  scene.emulator.panel.addLicense({ key: KEY, clientId: ids.standIn() });
  return { ...scene, stored: await ids.create(), standIn: ids.standIn(), ids };
}

const idOf = (licensing) => licensing.getSnapshot().clientId;

test('the key is accepted under that id, and the stored id stays', async () => {
  const { activated, open, outage, authorizations, ids, stored, standIn } = await afterEarlierRun();
  await (await activated({}, KEY)).close();
  outage();
  const licensing = await open();
  assert.equal(
    [licensing.status, idOf(licensing), await ids.read(), authorizations()],
    ['active', standIn, stored, 2],
  );
});

test("another device's key is refused after two attempts, or after one if the app chooses the id", async () => {
  const { activated, key, authorizations } = await afterEarlierRun();
  await activated(elsewhere());
  await rejection(activated({}, key), { statusName: 'ClientIDMismatch' });
  assert.is(authorizations(), 3);
  await rejection(activated({ clientId: 'chosen-id' }, key), { statusName: 'ClientIDMismatch' });
  assert.is(authorizations(), 4);
});

for (const call of ['refresh', 'activate']) {
  test(`after a reset, ${call}() binds the license to the stored id, for every process`, async () => {
    const { emulator, activated, open, stored } = await afterEarlierRun();
    const both = [await activated({}, KEY), await open()];
    await reaches(both[1], { isOnline: true });
    emulator.panel.resetClientId(KEY);
    for (const licensing of both) await reaches(licensing, { reason: 'reset' });
    await both[0][call](KEY);
    await reaches(both[1], { status: 'active', isOnline: true });
    assert.equal(both.map(idOf), [stored, stored]);
    assert.equal(both.map(standing), ['active', 'active']);
  });
}

test('a refusal stands if the attempt under the other id gets no answer', async () => {
  const { emulator, activated, open, key, authorizations } = await afterEarlierRun();
  await (await activated()).close();
  emulator.panel.resetClientId(key);
  await activated(elsewhere());
  const release = emulator.faults.hold('authorizeByLicense');
  const licensing = await open();
  await eventually(() => authorizations() === 3);
  emulator.faults.refuseHandshakes(503);
  release();
  await reaches(licensing, { reason: 'otherDevice' });
  await licensing.close();
  assert.is(standing(await open()), 'locked otherDevice');
});

test.run();
