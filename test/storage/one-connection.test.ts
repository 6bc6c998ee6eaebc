import { setTimeout as delay } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { licensedTabSuiteOf } from './licensed-tabs.js';
import { activate, ADA, agree, signOut } from './shared-life.js';
import { FAULTS, inEach, PLAIN_HOST } from './tabs.js';

const test = await licensedTabSuiteOf('One connection for the tabs of an origin, with no allowance');
const ONLINE = { status: 'active', isOnline: true };

const socketsOf = (tabs) => inEach(tabs, () => sockets.filter(({ readyState }) => readyState === 1).length);

/** Waits until these tabs have exactly one socket between them, and gives the tab that has it. */
async function connectedOf(tabs) {
  for (let round = 0; ; round++) {
    const counts = await socketsOf(tabs);
    if (counts.reduce((sum, count) => sum + count) === 1) return tabs[counts.indexOf(1)];
    assert.ok(round < 600, `The tabs have ${counts} sockets`);
    await delay(100);
  }
}

/** Tabs that are all in. The connected one is hidden, and `visible` is another. */
async function running(count, setting) {
  const app = await test.app(count, setting);
  await activate(app.tabs[0], app.key);
  await agree(app.tabs, ONLINE);
  const connected = await connectedOf(app.tabs);
  const others = app.tabs.filter((tab) => tab !== connected);
  await others[0].bringToFront();
  await inEach(app.tabs, () => void (window.shown = []));
  return { ...app, connected, others, visible: others[0] };
}

async function kill(tab) {
  const crashed = new Promise((resolve) => tab.once('error', resolve));
  (await tab.createCDPSession()).send('Page.crash').catch(() => {});
  await crashed;
}

async function assertNeverOut(tabs) {
  const statuses = await inEach(tabs, () => shown.map(({ status }) => status));
  assert.equal([...new Set(['active', ...statuses.flat()])], ['active']);
}

for (const [name, [count, setting]] of Object.entries({
  'ten tabs': [10, {}],
  'three tabs on plain HTTP': [3, { host: PLAIN_HOST }],
})) {
  test(`${name} have one socket, and each hears a verdict and its end`, async () => {
    const { emulator, key, tabs, restart } = await running(count, setting);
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

test('a new tab unlocks without a socket, even while the connected tab is frozen', async () => {
  const { connected, open, start } = await running(2);
  await (await connected.createCDPSession()).send('Page.setWebLifecycleState', { state: 'frozen' });
  const tab = await open();
  assert.equal([await start(tab), await tab.evaluate(() => sockets.length)], ['active', 0]);
});

test('a tab that is not the connected one can refresh, get a session and activate', async () => {
  const { emulator, key, tabs, visible } = await running(3);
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

test('when the connected tab closes, another takes over without waiting for its lease to end', async () => {
  const { emulator, key, connected, others } = await running(3);
  const start = performance.now();
  await connected.close();
  await connectedOf(others);
  const time = Math.round(performance.now() - start);
  console.log(`REPORT: a tab took over ${time} ms after the connected one closed`);
  await agree(others, ONLINE);
  await assertNeverOut(others);
  emulator.panel.pauseLicense(key);
  await agree(others, { reason: 'paused' });
});

test('when the connected tab is frozen, killed or in the back-forward cache, nobody is locked out', async () => {
  const lifecycle = async (tab, state) =>
    (await tab.createCDPSession()).send('Page.setWebLifecycleState', { state });
  const FATES = {
    frozen: [(tab) => lifecycle(tab, 'frozen'), (tab) => lifecycle(tab, 'active')],
    killed: [kill],
    // The page's globals would be gone if it had been loaded again.
    cached: [(tab) => tab.goto(`${tab.url()}elsewhere`), (tab) => tab.goBack()],
  };
  // Each waits in real time, so they run side by side.
  await Promise.all(
    Object.entries(FATES).map(async ([fate, [leave, comeBack]]) => {
      const { emulator, key, tabs, connected, others } = await running(3);
      await leave(connected);
      const start = performance.now();
      await connectedOf(others);
      console.log(
        `REPORT: a tab took over ${Math.round(performance.now() - start)} ms after one was ${fate}`,
      );
      await agree(others, ONLINE);
      await comeBack?.(connected);
      const living = comeBack ? tabs : others;
      await agree(living, ONLINE);
      await connectedOf(living);
      await assertNeverOut(living);
      emulator.panel.pauseLicense(key);
      await agree(living, { reason: 'paused' });
    }),
  );
});

test('a follower is out once the last confirmation is older than the grace', async () => {
  const { emulator, tabs } = await running(2, { grace: 3_000, retry: { minDelay: 200, maxDelay: 500 } });
  const restore = emulator.faults.failLookups(100);
  const accept = emulator.faults.refuseHandshakes(503);
  emulator.faults.drop();
  await agree(tabs, { status: 'locked', reason: 'offline' });
  restore();
  accept();
  await agree(tabs, ONLINE);
});

test('a follower whose connected tab is killed during an outage is out after the grace', async () => {
  const { emulator, connected, others } = await running(2, { grace: 4_000 });
  emulator.faults.failLookups(100);
  await kill(connected);
  await agree(others, { status: 'locked', reason: 'offline', isOnline: false });
});

test('a follower that is shown finds a level that was added meanwhile, without a socket', async () => {
  const { emulator, key, tabs, others } = await running(3, { heartbeat: { interval: 3_600_000 } });
  emulator.panel.setLevels(key, ['pro', 'team']);
  await others[1].bringToFront();
  await agree(tabs, { ...ONLINE, levels: ['pro', 'team'] });
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);
});

test('a tab that returns from the back-forward cache does not take back a license that was reset', async () => {
  const { emulator, key, tabs, connected, others } = await running(2);
  await connected.goto(`${connected.url()}elsewhere`);
  await emulator.waitFor('authorizeByLicense', { count: 2, timeout: 60_000 });
  await others[0].evaluate(() => licensing.refresh());
  emulator.panel.resetClientId(key);
  await agree(others, { reason: 'reset' });
  emulator.clearReceived();
  await connected.goBack();
  await agree(tabs, { reason: 'reset' });
  await connected.evaluate(() => licensing.close());
  assert.is(emulator.runCount('authorizeByLicense'), 0);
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
