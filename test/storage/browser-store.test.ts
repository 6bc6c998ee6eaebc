import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { eraseSiteData, FAULTS, inEach, keepBusy, PLAIN_HOST, tabSuiteOf, until } from './tabs.js';

const test = tabSuiteOf(
  "A browser's default stores",
  `import { platform } from './platform.ts';
   export const store = platform.storeOf('app');
   export const ids = platform.clientIdStoreOf('app');
   export const idsOf = platform.clientIdStoreOf;`,
  fileURLToPath(new URL('../../src/licensing/web', import.meta.url)),
);

const WITH_TRANSACTIONS = {
  'on plain HTTP': { host: PLAIN_HOST },
  'without localStorage': { fault: FAULTS.noLocalStorage },
  'with a full localStorage': { fault: FAULTS.fullLocalStorage },
};
const SETTINGS = {
  ...WITH_TRANSACTIONS,
  'without IndexedDB': { fault: FAULTS.noIndexedDb },
  'with a broken IndexedDB': { fault: FAULTS.brokenIndexedDb },
};

// A read that is under way fails when its page is left.
const watch = () =>
  void store.watch(() =>
    store.load().then(
      (text) => (window.seen = text),
      () => {},
    ),
  );
const failure = (tab, call) => tab.evaluate(`${call}.then((value) => value, ({ name }) => 'threw ' + name)`);

for (const [name, setting] of Object.entries(WITH_TRANSACTIONS)) {
  test(`${name}, tabs that race lose no update`, async () => {
    const tabs = await (await test.site(setting)).openMany(4);
    await inEach(tabs, async () => {
      for (let added = 0; added < 15;) {
        const before = await store.load();
        if (await store.swap(before, String(Number(before) + 1))) added++;
      }
    });
    await tabs[0].reload();
    assert.is(await tabs[0].evaluate(() => store.load()), '60');
  });
}

for (const [name, setting] of Object.entries(SETTINGS)) {
  test(`${name}, a tab that was busy does not undo the write of one that has closed`, async () => {
    const [busy, other] = await (await test.site(setting)).openMany(2);
    await busy.evaluate(() => store.save('approved'));
    await until(other, async () => (await store.load()) === 'approved');
    const { done } = await keepBusy(busy, 1_500, () => store.swap('approved', 'renewed'));
    const isSignedOut = await other.evaluate(() => store.swap('approved', 'signed out'));
    await other.close();
    // On a slow machine the busy tab may come first. Both must never succeed.
    assert.is(await done, !isSignedOut);
    assert.is(await busy.evaluate(() => store.load()), isSignedOut ? 'signed out' : 'renewed');
  });

  test(`${name}, other tabs are told of a save and of a deletion`, async () => {
    const [writer, reader] = await (await test.site(setting)).openMany(2);
    await reader.evaluate(watch);
    for (const text of ['first', 'second', '']) {
      await writer.evaluate((next) => store.save(next), text);
      await until(reader, (wanted) => window.seen === wanted, text);
    }
  });

  test(`${name}, tabs that make an id together get the same one, and keep it`, async () => {
    const tabs = await (await test.site(setting)).openMany(3);
    assert.is(await tabs[0].evaluate(() => ids.read()), null);
    const apps = Array.from({ length: 10 }, (_, index) => `app-${index}`);
    const made = await inEach(tabs, (all) => Promise.all(all.map((app) => idsOf(app).create())), apps);
    await tabs[0].reload();
    const kept = await tabs[0].evaluate((all) => Promise.all(all.map((app) => idsOf(app).read())), apps);
    assert.equal(made, [kept, kept, kept]);
    assert.is(new Set(kept).size, apps.length);
    assert.is(await tabs[1].evaluate(() => idsOf('app-0').create('another')), kept[0]);
  });
}

test("a release's entries open, and what a tab of that release writes later is followed", async () => {
  const [tab, old] = await (await test.site()).openMany(2);
  await old.evaluate(() => {
    localStorage.setItem('blazeauth-license:app', 'released');
    localStorage.setItem('blazeauth-client-id:app', '1-2-3-4');
  });
  await tab.reload();
  assert.equal(
    await tab.evaluate(async () => [
      await ids.read(),
      await ids.create(),
      await store.swap('released', 'new'),
    ]),
    ['1-2-3-4', '1-2-3-4', true],
  );
  await tab.evaluate(watch);
  await old.evaluate(() => localStorage.setItem('blazeauth-license:app', 'revoked'));
  await until(tab, () => window.seen === 'revoked');
  assert.equal(
    await tab.evaluate(async () => [await store.swap('new', 'x'), await store.swap('revoked', 'next')]),
    [false, true],
  );
});

test('localStorage.clear() forgets the record, in every tab, and not the id', async () => {
  const [tab, other] = await (await test.site()).openMany(2);
  const id = await tab.evaluate(() => store.save('approved').then(() => ids.create()));
  await other.evaluate(watch);
  await tab.evaluate(() => localStorage.clear());
  await until(other, () => window.seen === '');
  assert.equal(await tab.evaluate(async () => [await store.swap('', 'again'), await ids.read()]), [true, id]);
  assert.is(await tab.evaluate(() => localStorage.getItem('blazeauth-client-id:app')), id);
});

test('a page that is left just after localStorage.clear() makes no second id', async () => {
  const tab = await (await test.site()).open();
  const id = await tab.evaluate(() => ids.create());
  await tab.evaluate(() => {
    localStorage.clear();
    addEventListener('pagehide', () => ids.create().catch(() => {}));
  });
  await tab.reload();
  assert.is(await tab.evaluate(() => ids.read()), id);
});

test('after the site data is erased there is no id, and the one in use can be stored again', async () => {
  const tab = await (await test.site()).open();
  const id = await tab.evaluate(() => ids.create());
  await eraseSiteData(tab);
  await until(tab, async () => (await ids.read()) === null);
  assert.is(await tab.evaluate((known) => ids.create(known), id), id);
});

test('a browser that refuses all storage has no id, and a steady stand-in', async () => {
  const tab = await (await test.site()).open(FAULTS.noLocalStorage + FAULTS.noIndexedDb);
  assert.equal(
    await Promise.all(
      ['ids.read()', 'ids.create()', 'store.load()', "store.swap('', 'x')"].map((call) => failure(tab, call)),
    ),
    [null, ...Array(3).fill('threw SecurityError')],
  );
  assert.ok(await tab.evaluate(() => ids.standIn() === ids.standIn() && ids.standIn().length >= 4));
});

test('what only a failing IndexedDB can hold is unavailable, not absent', async () => {
  const { open } = await test.site();
  for (const fault of [FAULTS.noLocalStorage, FAULTS.fullLocalStorage]) {
    const tab = await open(fault + FAULTS.brokenIndexedDb);
    for (const call of ['ids.read()', 'store.load()'])
      assert.is(await failure(tab, call), 'threw UnknownError');
  }
});

test('an IndexedDB that never answers holds up no returning user, and no save for good', async () => {
  const { open } = await test.site();
  const id = await (await open()).evaluate(() => store.save('approved').then(() => ids.create()));
  const tab = await open(FAULTS.silentIndexedDb);
  const beforeAnyTimer = () =>
    Promise.race([Promise.all([store.load(), ids.read()]), new Promise((resolve) => setTimeout(resolve))]);
  assert.equal(await tab.evaluate(beforeAnyTimer), ['approved', id]);
  assert.is(await tab.evaluate(() => store.swap('approved', 'revoked')), true);
  assert.is(await (await open()).evaluate(() => store.load()), 'revoked');
});

test('a tab that is stuck in a transaction holds up no save for good, and then does not undo it', async () => {
  const [other, stuck] = await (await test.site()).openMany(2);
  await stuck.evaluate(() => store.save('approved'));
  const opened = new Promise((resolve) => stuck.once('dialog', resolve));
  const late = stuck.evaluate(() => {
    const { get } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.get = function (key) {
      IDBObjectStore.prototype.get = get;
      const request = get.call(this, key);
      alert('This tab waits for its user.');
      return request;
    };
    return store.swap('approved', 'renewed');
  });
  const dialog = await opened;
  assert.is(await other.evaluate(() => store.swap('approved', 'signed out')), true);
  await dialog.dismiss();
  assert.equal([await late, await stuck.evaluate(() => store.load())], [false, 'signed out']);
});

test('a text that fits nowhere leaves the stored one as it is', async () => {
  const tab = await (await test.site()).open();
  await tab.evaluate(async () => {
    await store.save('approved');
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('Full.', 'QuotaExceededError');
    };
  });
  assert.is(await failure(tab, "store.save('x'.repeat(6e6))"), 'threw QuotaExceededError');
  assert.is(await tab.evaluate(() => store.load()), 'approved');
});

for (const fault of ['', FAULTS.noLocalStorage]) {
  test(`a watching page enters the back-forward cache, and catches up${fault && ' without localStorage'}`, async () => {
    const { url, openMany } = await test.site({ fault });
    const [other, tab] = await openMany(2);
    await tab.evaluate(watch);
    await tab.evaluate(async () => (window.mark = await store.swap('', 'approved')));
    await tab.goto(`${url}elsewhere`);
    await other.evaluate(() => store.save('signed out'));
    await tab.goBack();
    assert.is(await tab.evaluate(() => window.mark), true);
    await until(tab, () => window.seen === 'signed out');
  });
}

test('a page that writes as it is left blocks no other, and stays in the back-forward cache', async () => {
  const { url, openMany } = await test.site();
  const [other, tab] = await openMany(2);
  await tab.evaluate(async () => {
    window.mark = await store.swap('', '0');
    (async () => {
      while (window.mark)
        await store.save('routine').then(() => new Promise((resolve) => setTimeout(resolve)));
    })();
  });
  for (let round = 0; round < 4; round++) {
    await tab.goto(`${url}elsewhere`);
    await other.evaluate(() => store.save('other'));
    await tab.goBack();
    assert.is(await tab.evaluate(() => window.mark), true);
  }
});

test.run();
