import * as assert from 'uvu/assert';
import { assertNeverOut, connectedOf, kill, ONLINE, running } from './connected-tab.js';
import { licensedTabSuiteOf } from './licensed-tabs.js';
import { agree } from './shared-life.js';
import { until } from './tabs.js';

const test = await licensedTabSuiteOf('When the connected tab goes away, with no allowance');

test('a new tab unlocks without a socket, even while the connected tab is frozen', async () => {
  const { connected, open, start } = await test.app(2).then(running);
  await (await connected.createCDPSession()).send('Page.setWebLifecycleState', { state: 'frozen' });
  const tab = await open();
  assert.equal([await start(tab), await tab.evaluate(() => sockets.length)], ['active', 0]);
});

test('when the connected tab closes, another takes over and nobody is locked out', async () => {
  const { emulator, key, connected, others } = await test.app(3).then(running);
  const isReleased = ({ key: name, newValue }) => name === 'blazeauth-lease:app' && !newValue;
  await others[0].evaluate(
    `addEventListener('storage', (event) => (window.released ||= (${isReleased})(event)))`,
  );
  const start = performance.now();
  await connected.close();
  await connectedOf(others);
  const time = Math.round(performance.now() - start);
  console.log(`REPORT: a tab took over ${time} ms after the connected one closed`);
  // It gave the lease up, so nobody had to wait for that to run out.
  await until(others[0], () => window.released);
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
      const { emulator, key, tabs, connected, others } = await test.app(3).then(running);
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

test('a follower whose connected tab is killed during an outage is out after the grace', async () => {
  const { emulator, connected, others } = await test.app(2, { grace: 4_000 }).then(running);
  emulator.faults.failLookups(100);
  await kill(connected);
  await agree(others, { status: 'locked', reason: 'offline', isOnline: false });
});

test('a tab that returns from the back-forward cache does not take back a license that was reset', async () => {
  const { emulator, key, tabs, connected, others } = await test.app(2).then(running);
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

test.run();
