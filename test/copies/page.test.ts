import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { DAY, HOUR } from '../licensing/scene.js';
import { FAULTS, PLAIN_HOST, tabSuiteOf, until } from '../storage/tabs.js';
import { defer } from '../support/harness.js';
import { FILE, NAME, SECRET } from './scene.js';

const test = tabSuiteOf(
  'copies in a page',
  `export * from 'blazeauth-session/licensing';
  export * from 'blazeauth-session/react';
  export { createElement } from 'react';
  export { createRoot } from 'react-dom/client';`,
  fileURLToPath(new URL('.', import.meta.url)),
);

const BYTES = Uint8Array.from({ length: 3_000_000 }, (_, index) => index % 251);
const WHOLE = [SECRET, BYTES.length, true];

async function application(place?, { hasCipher = false, dialect = 'flat' } = {}) {
  const emulator = await startEmulator({
    dialect,
    rateLimit: false,
    variables: { [NAME]: SECRET },
    files: { [FILE]: BYTES },
  });
  defer(() => emulator.close());
  const site = await test.site(place);
  const options = {
    ...emulator.options,
    appName: 'app',
    apiKey: emulator.apiKey,
    offlineFor: DAY,
    recheckAfter: HOUR,
  };

  async function start(key?) {
    const tab = await site.open();
    await tab.evaluate(
      async (given, withCipher, proof) => {
        window.licensing = await openLicensing({
          ...given,
          cipher: withCipher ? browserCipher() : undefined,
        });
        window.errors = [];
        licensing.on('error', ({ message }) => errors.push(message));
        if (proof) await licensing.activate(proof);
      },
      options,
      hasCipher,
      key,
    );
    return tab;
  }
  return { emulator, start, activated: () => start(emulator.sample.license) };
}

const read = (tab, handle = 'licensing') =>
  tab.evaluate(
    async (name, file, from) => {
      try {
        const [text, bytes] = await Promise.all([window[from].getVariable(name), window[from].getFile(file)]);
        return [text, bytes.length, bytes.every((byte, index) => byte === index % 251)];
      } catch (error) {
        return error.code;
      }
    },
    NAME,
    FILE,
    handle,
  );

/** The beginning of each entry in the database. */
const stored = (tab) =>
  tab.evaluate(async () => {
    const resultOf = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await resultOf(indexedDB.open('blazeauth-copies'));
    const entries = await resultOf(database.transaction('entries').objectStore('entries').getAll());
    database.close();
    return entries.map((bytes) => new TextDecoder().decode(bytes.subarray(0, 1000)));
  });

const CASES = {
  'in the clear': [],
  'with browserCipher, in the envelope dialect': [{}, { hasCipher: true, dialect: 'envelope' }],
  'on a page without HTTPS': [{ host: PLAIN_HOST }],
};

for (const [name, [place, more]] of Object.entries(CASES)) {
  test(`${name}: a new tab reads the copies without the engine, and a sign-out erases them for both`, async () => {
    const { emulator, start, activated } = await application(place, more);
    const first = await activated();
    assert.equal(await read(first), WHOLE);
    const entries = await stored(first);
    assert.equal([entries.length, entries.join().includes(SECRET)], [2, !more?.hasCipher]);
    await first.close();

    emulator.faults.failLookups(100);
    const [second, third] = [await start(), await start()];
    assert.equal(await read(second), WHOLE);
    const hasEngine = await second.evaluate(async () => {
      const scripts = performance.getEntriesByType('resource').filter((entry) => entry.name.endsWith('.js'));
      const texts = await Promise.all(scripts.map(async (entry) => (await fetch(entry.name)).text()));
      return ['blazeauth-copy 1', 'websocket_api_key'].map((word) => texts.join().includes(word));
    });
    assert.equal(hasEngine, [true, false]);

    await third.evaluate(() => licensing.signOut());
    assert.equal(await stored(third), []);
    await until(second, () => licensing.status === 'signedOut');
    assert.is(await read(second), 'invalid_state');
    assert.equal(await second.evaluate(() => errors), []);
  });
}

test('a tab that follows the connection of another reads too, and so does the far side of a bridge', async () => {
  const { start, activated } = await application();
  await activated();
  const second = await start();
  await second.evaluate(() => {
    const { port1, port2 } = new MessageChannel();
    serveLicensing(licensing, port1);
    window.remote = connectLicensing(port2);
  });
  assert.equal(await read(second, 'remote'), WHOLE);
  assert.equal(await read(second), WHOLE);
});

test('useVariable shows the copy offline, and nothing after a sign-out', async () => {
  const { emulator, start, activated } = await application();
  const first = await activated();
  await read(first);
  await first.close();
  emulator.faults.failLookups(100);
  const tab = await start();
  await tab.evaluate((name) => {
    const Shown = () => useVariable(name).value ?? 'nothing';
    const root = createRoot(document.body.appendChild(document.createElement('div')));
    root.render(createElement(LicensingProvider, { licensing }, createElement(Shown)));
  }, NAME);
  await until(tab, (text) => document.body.innerText === text, SECRET);
  await tab.evaluate(() => licensing.signOut());
  await until(tab, () => document.body.innerText === 'nothing');
});

test('a page that cannot load the code for reads says so, and still erases', async () => {
  const { start, activated } = await application();
  await read(await activated());
  const tab = await start();
  await tab.setOfflineMode(true);
  await tab.setCacheEnabled(false);
  const message = await tab.evaluate(
    (name) => licensing.getVariable(name).catch((error) => error.message),
    NAME,
  );
  assert.match(message, /code that reads variables and files could not be loaded/);
  await tab.evaluate(() => licensing.signOut());
  assert.equal(await stored(tab), []);
});

const FULL = `const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (value, key) {
    if (value instanceof Uint8Array) throw new DOMException('Full.', 'QuotaExceededError');
    return put.call(this, value, key);
  };`;

for (const [fault, name] of [
  [FULL, 'QuotaExceededError'],
  [FAULTS.noIndexedDb, 'SecurityError'],
]) {
  test(`a ${name} costs only the offline copy`, async () => {
    const { start, activated } = await application({ fault });
    const tab = await activated();
    assert.equal(await tab.evaluate(() => errors), []);
    assert.equal(await read(tab), WHOLE);
    assert.match((await tab.evaluate(() => errors)).join(), `failed (${name})`);
    assert.is(await (await start()).evaluate(() => licensing.status), 'active');
  });
}

test.run();
