import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { userCopies } from '../../src/licensing/copies/user-copies.js';
import { keychainCipher } from '../../src/node/index.js';
import { errorsOf, eventually, HOUR, MINUTE, reversingCipher } from '../licensing/scene.js';
import { rejection, suiteOf } from '../support/harness.js';
import { cacheOver, CONTENT, FILE, gate, NAME, reader, SECRET, textOf } from './scene.js';

const test = suiteOf('the stored copies');

const CIPHERS = { plain: undefined, encrypted: reversingCipher };
const fixture = (form) => readFileSync(new URL(`fixtures/copy-v1-${form}.bin`, import.meta.url));

/** Loads these bytes as the copy of `FILE`. */
async function load(bytes, cipher, { id = `file ${FILE}`, prefix = 'blazeauth-1-2-' } = {}) {
  const errors = [];
  const cache = cacheOver(new Map(), { get: (key) => (key.endsWith('checked') ? undefined : bytes) });
  const options = { cache, cipher, prefix, erased: new AbortController().signal };
  const copy = await userCopies({ ...options, report: (error) => errors.push(error) }).load(id);
  return { text: copy && textOf(copy.content.reveal()), checkedAt: copy?.checkedAt, errors };
}

for (const [form, cipher] of Object.entries(CIPHERS)) {
  test(`${form}: a copy of version 1 opens`, async () => {
    assert.equal(await load(fixture(form), cipher), {
      text: CONTENT,
      checkedAt: 1_790_000_000_000,
      errors: [],
    });
  });

  test(`${form}: a copy under another name or user, or of a later version, is not served`, async () => {
    const later = Buffer.from(textOf(fixture(form)).replace('copy 1', 'copy 2'));
    for (const { text, errors } of [
      await load(fixture(form), cipher, { id: `variable ${FILE}` }),
      await load(fixture(form), cipher, { prefix: 'blazeauth-1-3-' }),
      await load(later, cipher),
    ]) {
      assert.is(text, null);
      assert.match(errors[0].message, /damaged or from a newer version/);
    }
  });

  test(`${form}: no damage gives other content, and no error quotes any`, async () => {
    const whole = fixture(form);
    const damage = fc.tuple(fc.nat(whole.length), fc.nat(whole.length), fc.uint8Array({ maxLength: 3 }));
    const property = fc.asyncProperty(damage, fc.boolean(), async ([at, length, put], isSmall) => {
      const rest = whole.subarray(at + (isSmall ? put.length : length));
      const { text, errors } = await load(Buffer.concat([whole.subarray(0, at), put, rest]), cipher);
      assert.ok(text === CONTENT || (text === null && errors[0].name === 'BlazeauthError'));
      assert.not.match(inspect(errors), 'content of');
    });
    await fc.assert(property, { seed: 24, numRuns: 500 });
  });

  test(`${form}: a damaged copy is reported, withheld offline, and fetched again`, async () => {
    const { stocked, restartOffline, cache, asked } = await reader({}, { cipher, recheckAfter: HOUR });
    const first = await stocked();
    for (const bytes of cache.values()) bytes[bytes.length - 9] ^= 1;
    const second = await restartOffline(first);
    const errors = errorsOf(second);
    await rejection(second.getFile(FILE), { code: 'balancer' });
    assert.match(errors[0].message, /damaged/);
    second.restore();
    assert.is(await second.getVariable(NAME), SECRET);
    assert.is(textOf(await second.getFile(FILE)), CONTENT);
    assert.is(asked('download'), 2);
    assert.is(textOf(await (await restartOffline(second)).getFile(FILE)), CONTENT);
  });
}

test('with a cipher, the cache shows no name, content or checksum, and a file of many pieces comes back', async () => {
  let key;
  const entry = {
    getPassword: () => (key ??= `blazeauth-key-1:${Buffer.alloc(32, 7).toString('base64')}`),
    setPassword() {},
  };
  const large = Buffer.from(CONTENT.repeat(30_000));
  const { stocked, restartOffline, cache } = await reader(
    { files: { [FILE]: large } },
    { cipher: keychainCipher(entry) },
  );
  const first = await stocked();
  await first.getFile(FILE, { fresh: true });
  const stored = [...cache].map(([name, bytes]) => name + textOf(bytes)).join();
  const checksum = createHash('sha256').update(large).digest('hex');
  for (const secret of [NAME, FILE, SECRET, CONTENT, checksum, large.toString('base64', 0, 30)]) {
    assert.not.ok(stored.includes(secret), secret);
  }
  for (const name of cache.keys()) assert.match(name, /^[a-z\d-]{1,100}$/);
  assert.ok(large.equals(await (await restartOffline(first)).getFile(FILE)));
});

test('a cipher may give any text', async () => {
  const cipher = {
    encrypt: (text) => `\n\ud800"${text}`,
    decrypt: (text) => (text.startsWith('\n\ud800"') ? text.slice(3) : ''),
  };
  const { stocked, restartOffline } = await reader({}, { cipher });
  assert.is(await (await restartOffline(await stocked())).getVariable(NAME), SECRET);
});

const quoting = (...args) =>
  Promise.reject(Object.assign(new Error(`${SECRET} ${args}`), { code: 'ENOSPC' }));
const FAULTS = {
  'is full': [{ set: quoting }, /cache.*ENOSPC/],
  'always throws': [
    Object.fromEntries(['get', 'set', 'delete', 'keys'].map((name) => [name, () => null.x])),
    /TypeError/,
    // Erasing fails too.
    2,
  ],
  'gives text': [{ get: () => 'text' }, /must give the Uint8Array/],
};

for (const [fault, [methods, message, reports = 1]] of Object.entries(FAULTS)) {
  test(`a cache that ${fault} costs only the offline copy, and is not reported at each read`, async () => {
    const { stocked, restartOffline, asked } = await reader({}, { cache: cacheOver(new Map(), methods) });
    const licensing = await stocked();
    assert.is(await licensing.getVariable(NAME), SECRET);
    assert.is(textOf(await licensing.getFile(FILE)), CONTENT);
    assert.equal([asked(), asked('download'), licensing.getSnapshot().problem], [1, 1, null]);
    const errors = errorsOf(licensing);
    assert.is(errors.length, reports);
    assert.match(errors[0].message, message);
    assert.not.match(inspect(errors), SECRET);
    const offline = await restartOffline(licensing);
    assert.is(offline.status, 'active');
    await rejection(offline.getVariable(NAME), { code: 'balancer' });
  });
}

test('a cache that never answers holds up neither a read, a sign-out nor close() for long', async () => {
  const never = () => new Promise(() => {});
  const { activated } = await reader({}, { cache: { get: never, set: never, delete: never, keys: never } });
  const licensing = await activated();
  assert.is(await licensing.getVariable(NAME), SECRET);
  assert.is((await licensing.signOut()).status, 'signedOut');
  await licensing.close();
});

test('offline, a copy that is slow to load is still served', async () => {
  const { stocked, restartOffline, cache, emulator } = await reader(
    {},
    { retry: { minDelay: HOUR }, recheckAfter: HOUR },
  );
  const arrives = gate();
  const slow = cacheOver(cache, { get: (key) => arrives.then(() => cache.get(key)) });
  const licensing = await restartOffline(await stocked(), { cache: slow });
  const asking = emulator.next({ kind: 'lookup' });
  const reading = licensing.getVariable(NAME);
  await asking;
  await eventually(() => licensing.getSnapshot().problem);
  arrives.open();
  assert.is(await reading, SECRET);
});

test('a cipher that fails on a copy stores nothing, and is not quoted', async () => {
  const cipher = {
    ...reversingCipher,
    encrypt: (text) => (text.includes('checkedAt') ? quoting() : reversingCipher.encrypt(text)),
  };
  const { stocked, cache } = await reader({}, { cipher });
  const errors = errorsOf(await stocked());
  assert.equal([cache.size, errors.length], [0, 1]);
  assert.match(errors[0].message, /cipher failed/);
  assert.not.match(inspect(errors), SECRET);
});

test('a refused name stays gone for the run though the cache cannot delete it', async () => {
  const { stocked, cache, emulator, key, age, outage } = await reader();
  const licensing = await stocked({ cache: cacheOver(cache, { delete: quoting }) });
  emulator.panel.deleteVariable(NAME);
  await rejection(licensing.getVariable(NAME, { fresh: true }), { statusName: 'VariableNotFound' });
  // A lock drops what is in memory, so that the next read turns to the cache.
  emulator.panel.pauseLicense(key);
  await eventually(() => licensing.status === 'locked');
  emulator.panel.unpauseLicense(key);
  await age(licensing, MINUTE);
  outage();
  await rejection(licensing.getVariable(NAME, { timeout: 200 }), { retryable: true });
});

test.run();
