import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { memoryStore } from '../../src/licensing/index.js';
import { suiteOf } from '../support/harness.js';
import {
  DAY,
  errorsOf,
  onTestClock,
  problemOf,
  reaches,
  reversingCipher,
  standing,
  stateOf,
} from './scene.js';

const test = suiteOf('Records that earlier releases have stored');

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
const NEW_API_KEY = 'the-apps-new-api-key1';

const sortKeys = (_name, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

const REWRITES = {
  'as it was written': (text) => text,
  'with sorted keys, a byte order mark and CRLF': (text) =>
    text.startsWith('{')
      ? `\ufeff${JSON.stringify(JSON.parse(text), sortKeys, 2).replaceAll('\n', '\r\n')}\r\n`
      : text,
};

for (const [file, cipher, expected, name] of [
  ['record-v1.json', undefined, 'active', 'ENSE'],
  ['record-v1-paused.json', undefined, 'locked paused', 'ENSE'],
  ['record-v1-account.txt', reversingCipher, 'active', 'sample-user'],
  ['record-v2.json', undefined, 'active', 'ENSE'],
  ['record-v2-account.txt', reversingCipher, 'active', 'sample-user'],
  ['record-v2-revisions.json', undefined, 'active', 'ENSE'],
  ['record-v2-api-key-in-header.txt', reversingCipher, 'active', 'sample-user'],
]) {
  for (const [how, rewrite] of Object.entries(REWRITES)) {
    test(`${file} opens offline ${how}, and again after that, for the same user`, async () => {
      const store = memoryStore(rewrite(fixture(file)));
      const { open, outage, clock } = await onTestClock({ store, cipher });
      outage();
      const ids = new Set();
      for (let start = 0; start < 3; start++) {
        const licensing = await open();
        const { user, confirmedAt, expiresAt, offlineUntil, levels } = await licensing.refresh();
        assert.equal([standing(licensing), user.name], [expected, name]);
        assert.equal([confirmedAt, expiresAt], [Date.UTC(2030, 0, 1), Date.UTC(2030, 0, 31)]);
        if (expected === 'active') assert.equal([offlineUntil, levels], [confirmedAt + 3 * DAY, ['pro']]);
        assert.equal(errorsOf(licensing), []);
        ids.add(user.id);
        await licensing.close();
        clock.advance(DAY / 2);
      }
      assert.equal([ids.size, JSON.parse(await store.load()).version], [1, 2]);
    });
  }
}

test("version 1's stand-in for an account that is not remembered is no error", async () => {
  const { open } = await onTestClock({ store: memoryStore('{"version":1,"proof":null}') });
  const licensing = await open();
  assert.equal([licensing.status, errorsOf(licensing)], ['signedOut', []]);
});

for (const file of ['record-v1.json', 'record-v2.json']) {
  for (const [change, client, server] of [
    ['a new API key', {}, { apiKey: NEW_API_KEY }],
    ['a cipher', { cipher: reversingCipher }, {}],
  ]) {
    test(`${file} gives an app with ${change} no allowance, and an OK replaces it`, async () => {
      const store = memoryStore(fixture(file));
      const { open, outage, key } = await onTestClock({ store, ...client }, server);
      const end = outage();
      const licensing = await open();
      assert.equal([standing(licensing), await store.load()], ['locked offline', fixture(file)]);
      end();
      assert.ok((await licensing.refresh()).levels.includes('pro'));
      await licensing.close();
      assert.is((await store.load()).includes(key), !client.cipher);
      outage();
      assert.is((await open()).status, 'active');
    });
  }

  test(`a refusal under another API key leaves ${file} as it was`, async () => {
    const store = memoryStore(fixture(file));
    const { open } = await onTestClock({ store }, { apiKey: NEW_API_KEY, licenses: [] });
    const licensing = await open();
    assert.is(standing(licensing), 'locked revoked');
    await licensing.close();
    assert.is(await store.load(), fixture(file));
  });
}

test("version 1 cannot tell another device from another API key, so its key is presented and version 2's is not", async () => {
  const { open, authorizations } = await onTestClock({ clientId: 'another-device' });
  const newer = await open({ store: memoryStore(fixture('record-v2.json')) });
  assert.equal([newer.status, problemOf(newer), authorizations()], ['signedOut', null, 0]);
  assert.is((await open({ store: memoryStore(fixture('record-v1.json')) })).status, 'active');
});

test('a reset still holds after an update of the app', async () => {
  const { emulator, activated, open, key, authorizations } = await onTestClock();
  const first = await activated();
  emulator.panel.resetClientId(key);
  await reaches(first, { reason: 'reset' });
  await first.close();
  for (const change of [{ apiKey: NEW_API_KEY }, { cipher: reversingCipher }]) {
    const licensing = await open(change);
    assert.equal(
      [standing(licensing), stateOf(licensing), authorizations()],
      ['locked reset', 'locked.halted', 1],
    );
  }
});

test.run();
