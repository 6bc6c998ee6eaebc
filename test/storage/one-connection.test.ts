import { setTimeout as delay } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { assertNeverOut, connectedOf, ONLINE, running } from './connected-tab.js';
import { licensedTabSuiteOf } from './licensed-tabs.js';
import { activate, ADA, agree, signOut } from './shared-life.js';
import { FAULTS, inEach, PLAIN_HOST } from './tabs.js';

const test = await licensedTabSuiteOf('One connection for the tabs of an origin, with no allowance');

for (const [name, [count, setting]] of Object.entries({
  'ten tabs': [10, {}],
  'three tabs on plain HTTP': [3, { host: PLAIN_HOST }],
})) {
  test(`${name} have one socket, and each hears a verdict and its end`, async () => {
    const { emulator, key, tabs, restart } = await test.app(count, setting).then(running);
    assert.is(emulator.filter({ kind: 'handshake' }).length, 1);
    emulator.panel.pauseLicense(key);
    await agree(tabs, { status: 'locked', reason: 'paused' });
    emulator.panel.unpauseLicense(key);
    await agree(tabs, ONLINE);
    // As when a browser restores its windows.
    assert.equal(await Promise.all(tabs.map((tab) => restart(tab))), Array(count).fill('active'));
    await agree(tabs, ONLINE);
    await connectedOf(tabs);
    await assertNeverOut(tabs);
    emulator.panel.blacklistLicense(key);
    await agree(tabs, { status: 'locked', reason: 'revoked' });
  });
}

test('a tab that is not the connected one can refresh, get a session and activate', async () => {
  const { emulator, key, tabs, visible } = await test.app(3).then(running);
  emulator.panel.setLevels(key, ['pro', 'team']);
  assert.equal(await visible.evaluate(async () => (await licensing.refresh()).levels), ['pro', 'team']);
  await agree(tabs, { ...ONLINE, levels: ['pro', 'team'] });
  await connectedOf(tabs);
  await activate(visible, emulator.sample.spareLicense);
  await agree(tabs, { ...ONLINE, levels: ['basic'] });
  const connected = await connectedOf(tabs);
  const other = tabs.find((tab) => tab !== connected);
  assert.is(await other.evaluate(async () => (await licensing.session()).entitlement.status), 'valid');
  await signOut(other);
  await agree(tabs, { status: 'signedOut' });
});

test('a follower is out once the last confirmation is older than the grace', async () => {
  const { emulator, tabs } = await test
    .app(2, { grace: 3_000, retry: { minDelay: 200, maxDelay: 500 } })
    .then(running);
  const restore = emulator.faults.failLookups(100);
  const accept = emulator.faults.refuseHandshakes(503);
  emulator.faults.drop();
  await agree(tabs, { status: 'locked', reason: 'offline' });
  restore();
  accept();
  await agree(tabs, ONLINE);
});

test('a follower that is shown finds a level that was added meanwhile, without a socket', async () => {
  const { emulator, key, tabs, others } = await test
    .app(3, { heartbeat: { interval: 3_600_000 } })
    .then(running);
  emulator.panel.setLevels(key, ['pro', 'team']);
  // A tab that is shown while the lease is being claimed, or while a question is open, causes no further question.
  for (let turn = 1; turn < 40; turn++) {
    await others[turn % 2].bringToFront();
    await delay(250);
    if (await others[0].evaluate(() => licensing.hasLevel('team'))) break;
  }
  await agree(tabs, { ...ONLINE, levels: ['pro', 'team'] });
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);
});

test('a password does not travel between tabs', async () => {
  const listen = `window.heard = [];
    const { postMessage } = BroadcastChannel.prototype, { setItem } = Storage.prototype;
    BroadcastChannel.prototype.postMessage = function (data) { heard.push(data); postMessage.call(this, data); };
    Storage.prototype.setItem = function (name, text) { heard.push(text); setItem.call(this, name, text); };`;
  for (const hasCipher of [false, true]) {
    const { tabs } = await test.app(2, { fault: listen, hasCipher });
    await activate(tabs[0], ADA);
    await agree(hasCipher ? tabs : [tabs[0]], ONLINE);
    const heard = JSON.stringify(await inEach(tabs, () => window.heard));
    assert.equal([heard.length > 100, heard.includes(ADA.password)], [true, false]);
  }
});

test('where tabs cannot elect, each is still online and hears a verdict', async () => {
  for (const fault of [FAULTS.noLocalStorage, FAULTS.fullLocalStorage, 'delete window.BroadcastChannel;']) {
    const { emulator, key, tabs } = await test.app(2, { fault });
    await activate(tabs[0], key);
    await agree(tabs, ONLINE);
    emulator.panel.pauseLicense(key);
    await agree(tabs, { reason: 'paused' });
  }
});

test.run();
