import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { browserCipher } from '../../src/licensing/index.js';
import { rejection } from '../support/harness.js';
import { eraseSiteData, FAULTS, inEach, PLAIN_HOST, tabSuiteOf } from './tabs.js';

const test = tabSuiteOf(
  'browserCipher',
  `import { browserCipher } from './browser-cipher.ts';
   export { updateEntry } from './database.ts';
   export const cipher = browserCipher();`,
  fileURLToPath(new URL('../../src/licensing/web', import.meta.url)),
);

const call = (method) => (tab, text) =>
  tab.evaluate((name, given) => cipher[name](given).catch(({ message }) => `threw ${message}`), method, text);
const [encrypt, decrypt] = [call('encrypt'), call('decrypt')];
const storedKey = (tab) =>
  tab.evaluate(async () => {
    const key = await updateEntry('blazeauth-cipher-key', (stored) => stored);
    return key ? [key.algorithm.name, key.algorithm.length, key.extractable] : null;
  });

test('tabs that start together agree on one key, which cannot be exported', async () => {
  const { open, openMany } = await test.site();
  const texts = await inEach(await openMany(4), () => cipher.encrypt('secret'));
  assert.is(new Set(texts).size, 4);
  const later = await open();
  for (const text of texts) assert.is(await decrypt(later, text), 'secret');
  assert.equal(await storedKey(later), ['AES-GCM', 256, false]);
});

test("any text comes back, with the browser's own base64 or without", async () => {
  const { open } = await test.site();
  const tabs = [
    await open(),
    await open('delete Uint8Array.fromBase64; delete Uint8Array.prototype.toBase64;'),
  ];
  for (const text of ['', '\ufeffé\0🔑', 'abcdefg'.repeat(100_000)]) {
    for (const [from, to] of [tabs, tabs.toReversed()]) {
      assert.ok((await decrypt(to, await encrypt(from, text))) === text, text.slice(0, 9));
    }
  }
});

test('decrypting makes no key, and says why it fails', async () => {
  const tab = await (await test.site()).open();
  const text = await encrypt(tab, 'secret');
  assert.match(await decrypt(tab, text.slice(0, -4)), /^threw .*damaged/);
  assert.match(await decrypt(tab, '{"proof":"KEY"}'), /^threw .*not encrypted by this cipher\.$/);
  await eraseSiteData(tab);
  await tab.reload();
  assert.match(await decrypt(tab, text), /^threw .*key is locked or gone/);
  assert.is(await storedKey(tab), null);
});

test('a key that is erased while the page is open is stored again, unless another tab has made one', async () => {
  const { open } = await test.site();
  const tab = await open();
  const first = await encrypt(tab, 'first');
  await eraseSiteData(tab);
  await encrypt(tab, 'second');
  assert.is(await decrypt(await open(), first), 'first');
  await eraseSiteData(tab);
  const other = await open();
  assert.is(await decrypt(tab, await encrypt(other, 'third')), 'third');
  assert.is(await decrypt(other, await encrypt(tab, 'fourth')), 'fourth');
});

test('a page that has read the key goes on while IndexedDB fails', async () => {
  const tab = await (await test.site()).open();
  await encrypt(tab, 'first');
  await tab.evaluate(FAULTS.brokenIndexedDb);
  assert.is(await decrypt(tab, await encrypt(tab, 'second')), 'second');
});

test('where no key can be kept, nothing is encrypted and the error names the cause', async () => {
  const { open } = await test.site();
  assert.match(await encrypt(await open(FAULTS.noIndexedDb), 'x'), /^threw .*IndexedDB \(SecurityError\)/);
  assert.match(
    await encrypt(await open('IDBObjectStore.prototype.put = () => {};'), 'x'),
    /^threw .*does not keep/,
  );
  assert.match(await encrypt(await (await test.site({ host: PLAIN_HOST })).open(), 'x'), /^threw .*HTTPS/);
  await rejection(browserCipher().encrypt('x'), { code: 'invalid_state', message: /use keychainCipher/ });
});

test.run();
