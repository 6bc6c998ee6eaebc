import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { licensedTabSuiteOf } from './licensed-tabs.js';
import { activate, ADA, agree, BOB, DAY, liveTogether, signOut } from './shared-life.js';
import { eraseSiteData, FAULTS, inEach, keepBusy, PLAIN_HOST } from './tabs.js';

const test = await licensedTabSuiteOf('Tabs that share a license, from the packed package');
const ONLINE = { status: 'active', isOnline: true };

test('five tabs with a cipher agree through a locked keychain, a pause, a sign-out and a second user', async () => {
  const retry = { minDelay: 200, maxDelay: 500 };
  const { emulator, key, tabs, restart } = await test.app(5, { hasCipher: true, offlineFor: DAY, retry });
  await liveTogether({
    emulator,
    key,
    instances: tabs,
    restart: (tab) => restart(tab).then(() => tab),
    lockKeychain: (isLocked) => tabs[0].evaluate(`document.cookie = 'locked=${isLocked}'`),
    storedText: () => tabs[0].evaluate(() => JSON.stringify(localStorage)),
  });
});

for (const hasCipher of [false, true]) {
  test(`a sign-out holds against a busy tab that saves${hasCipher ? ' through a cipher' : ''}`, async () => {
    const { key, tabs, restart } = await test.app(2, { hasCipher, offlineFor: DAY });
    const [busy, other] = tabs;
    await activate(busy, key);
    await agree(tabs, ONLINE);
    const { done } = await keepBusy(busy, 1_500, () => licensing.refresh());
    await signOut(other);
    await other.close();
    await done;
    await agree([busy], { status: 'signedOut' });
    assert.is(await restart(busy), 'signedOut');
  });
}

for (const fault of ['silentIndexedDb', 'noIndexedDb']) {
  test(`a sign-out just before the page is left is stored (${fault})`, async () => {
    const { key, tabs, start, open } = await test.app(1, { offlineFor: DAY });
    const [tab] = tabs;
    await activate(tab, key);
    await Promise.all([
      tab.waitForNavigation(),
      tab.evaluate(`${FAULTS[fault]}; licensing.signOut(); location.assign('/goodbye');`),
    ]);
    assert.is(await start(await open()), 'signedOut');
  });
}

test('no save causes another', async () => {
  const { key, tabs } = await test.app(3, { hasCipher: true, offlineFor: DAY });
  await activate(tabs[0], key);
  await agree(tabs, ONLINE);
  await inEach(tabs, () => (window.saves = 0));
  // Each of these makes a tab look at the store, as another's save does.
  await inEach(tabs, async () => {
    for (let count = 0; count < 100; count++) {
      dispatchEvent(new StorageEvent('storage', { key: null }));
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  });
  const saves = await inEach(tabs, () => window.saves);
  assert.ok(Math.max(...saves) <= 3, String(saves));
});

test('without a cipher, a tab drops its account when another signs out or signs in', async () => {
  const { tabs } = await test.app(2, { offlineFor: DAY });
  await activate(tabs[0], ADA);
  await activate(tabs[1], BOB);
  await agree([tabs[0]], { status: 'signedOut', levels: [] });
  await agree([tabs[1]], { ...ONLINE, levels: ['bob'] });
  await signOut(tabs[0]);
  await agree(tabs, { status: 'signedOut' });
  assert.not.match(await tabs[0].evaluate(() => JSON.stringify(localStorage)), BOB.password);
});

for (const [name, setting] of Object.entries({
  'on plain HTTP': { host: PLAIN_HOST },
  'without localStorage': { fault: FAULTS.noLocalStorage },
  'without IndexedDB': { fault: FAULTS.noIndexedDb },
})) {
  test(`${name}, tabs that activate together on a first visit are in after a reload`, async () => {
    const { key, tabs, restart } = await test.app(3, setting);
    await inEach(tabs, (given) => licensing.activate(given).catch(({ code }) => code), key);
    const before = await agree(tabs, { ...ONLINE, problem: null });
    await Promise.all(tabs.map((tab) => restart(tab)));
    assert.equal(await agree(tabs, ONLINE), before);
    await signOut(tabs[1]);
    await agree(tabs, { status: 'signedOut' });
  });
}

for (const [name, erase] of Object.entries({
  'localStorage.clear()': (tab) => tab.evaluate(() => localStorage.clear()),
  "erasing the site's data": eraseSiteData,
})) {
  test(`after ${name} while the page is open, the same key activates and outlasts a reload`, async () => {
    const { key, tabs, restart } = await test.app(2, { hasCipher: true });
    await activate(tabs[0], key);
    const { clientId } = await agree(tabs, ONLINE);
    await erase(tabs[0]);
    await activate(tabs[0], key);
    await Promise.all(tabs.map((tab) => restart(tab)));
    assert.is((await agree(tabs, ONLINE)).clientId, clientId);
  });
}

test('a license outlasts a visit on which localStorage is empty and IndexedDB fails', async () => {
  const { open, start, restart, key, tabs } = await test.app(1, { offlineFor: DAY });
  await activate(tabs[0], key);
  const { clientId } = await agree(tabs, ONLINE);
  await tabs[0].evaluate(() => licensing.close().then(() => localStorage.clear()));
  const troubled = await open(FAULTS.brokenIndexedDb);
  await start(troubled);
  assert.is.not(await troubled.evaluate(() => licensing.getSnapshot().clientId), clientId);
  await troubled.close();
  await restart(tabs[0]);
  await activate(tabs[0], key);
  assert.is(await restart(tabs[0]), 'active');
  assert.is((await agree(tabs, ONLINE)).clientId, clientId);
});

test("a release's entries unlock the page offline", async () => {
  const { emulator, tabs, restart } = await test.app(1, { offlineFor: DAY });
  const released = JSON.parse(
    readFileSync(new URL('fixtures/local-storage-v1.json', import.meta.url), 'utf8'),
  );
  const [tab] = tabs;
  await tab.evaluate((entries) => void Object.assign(localStorage, entries), released);
  const { confirmedAt } = JSON.parse(released['blazeauth-license:app']);
  await tab.evaluateOnNewDocument(`{
    const shift = ${confirmedAt + 60_000} - Date.now(), { now } = Date;
    Date.now = () => now() + shift;
  }`);
  emulator.faults.failLookups(100);
  assert.is(await restart(tab), 'active');
  assert.is((await agree(tabs, { levels: ['pro'] })).clientId, released['blazeauth-client-id:app']);
});

test.run();
