import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { configFolderOf } from '../../src/node/config-folder.js';
import { keychainCipher } from '../../src/node/keychain-cipher.js';
import { createFolder } from '../package/folder.js';
import { defer, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('keychainCipher', 120_000);
const home = createFolder().path;
Object.assign(process.env, { HOME: home, APPDATA: home, XDG_CONFIG_HOME: home });

/** While it is locked it looks empty, and drops what it is given. */
function keychain(secret = null) {
  const entry = {
    secret,
    isLocked: false,
    writes: 0,
    getPassword: () => (entry.isLocked ? null : entry.secret),
    setPassword(text) {
      entry.writes++;
      if (!entry.isLocked) entry.secret = text;
    },
  };
  return entry;
}

test('any text comes back after a restart, and the entry holds one short key', async () => {
  const entry = keychain();
  const cipher = keychainCipher(entry);
  const texts = ['', '\ufeffé\0🔑', 'secret'.repeat(500_000)];
  const encrypted = await Promise.all(texts.map(cipher.encrypt));
  assert.ok((await Promise.all(encrypted.map(keychainCipher(entry).decrypt))).join() === texts.join());
  assert.equal([entry.writes, entry.secret.length < 100], [1, true]);
  assert.is.not(await cipher.encrypt(''), encrypted[0]);
});

test('a key and a text in the first format open', async () => {
  const { key, text } = JSON.parse(readFileSync(new URL('fixtures/cipher-v1.json', import.meta.url), 'utf8'));
  assert.is(await keychainCipher(keychain(key)).decrypt(text), 'A stored secret');
});

test('a keychain that is locked at the start gets no key from decrypt, and works once it is open', async () => {
  const entry = keychain();
  const text = await keychainCipher(entry).encrypt('secret');
  entry.isLocked = true;
  const cipher = keychainCipher(entry);
  await rejection(cipher.decrypt(text), { code: 'invalid_state', message: /locked or gone/ });
  assert.is(entry.writes, 1);
  await rejection(cipher.encrypt('other'), { message: /did not keep/ });
  entry.isLocked = false;
  assert.is(await cipher.decrypt(text), 'secret');
});

test('a keychain that locks later gets no second key', async () => {
  const entry = keychain();
  const cipher = keychainCipher(entry);
  await cipher.decrypt(await keychainCipher(entry).encrypt('first'));
  entry.isLocked = true;
  const text = await cipher.encrypt('second');
  assert.is(await cipher.decrypt(text), 'second');
  entry.isLocked = false;
  assert.equal([await keychainCipher(entry).decrypt(text), entry.writes], ['second', 1]);
});

test('a running process follows the new key that another has made', async () => {
  const entry = keychain();
  const cipher = keychainCipher(entry);
  await cipher.encrypt('first');
  entry.secret = null;
  assert.is(await cipher.decrypt(await keychainCipher(entry).encrypt('second')), 'second');
  assert.is(await keychainCipher(entry).decrypt(await cipher.encrypt('third')), 'third');
});

test('a read that never answers holds up no later call', async () => {
  const entry = keychain();
  const { getPassword } = entry;
  const cipher = keychainCipher(entry);
  await new Promise((resolve) => {
    entry.getPassword = () => new Promise(() => resolve());
    cipher.encrypt('first');
  });
  entry.getPassword = getPassword;
  assert.is(await cipher.decrypt(await cipher.encrypt('second')), 'second');
});

test('a changed text, a foreign entry and a wrong argument are refused, and no error quotes a secret', async () => {
  const cipher = keychainCipher(keychain());
  const text = await cipher.encrypt('secret');
  const changed = text.slice(0, 30) + (text[30] === 'A' ? 'B' : 'A') + text.slice(31);
  await rejection(cipher.decrypt(changed), { message: /damaged/ });
  const foreign = keychain('hunter2');
  const errors = [await rejection(keychainCipher(foreign).encrypt('x'), { message: /something else/ })];
  assert.is(foreign.secret, 'hunter2');
  const failing = { getPassword() {}, setPassword: (key) => Promise.reject(new Error(`Refused ${key}`)) };
  errors.push(await rejection(keychainCipher(failing).encrypt('x'), { message: /could not be written/ }));
  assert.not.match(inspect(errors), /hunter2|blazeauth-key/);
  for (const entry of [undefined, 'my-app', { getPassword() {} }]) {
    assert.throws(() => keychainCipher(entry), /getPassword\(\) and setPassword\(\)/);
  }
});

test('processes that start together agree on one key, even after one was killed while making it', async () => {
  const file = join(home, 'keychain');
  writeFileSync(file, '');
  const program = `
    import { appendFileSync, readFileSync } from 'node:fs';
    import { setTimeout as delay } from 'node:timers/promises';
    const { keychainCipher } = await import(${JSON.stringify(new URL('../../src/node/keychain-cipher.ts', import.meta.url))});
    process.once('message', async (isDoomed) => {
      const cipher = keychainCipher({
        getPassword: () => readFileSync(process.argv[1], 'utf8').split('\\n').at(-2),
        async setPassword(key) {
          if (isDoomed) process.kill(process.pid, 'SIGKILL');
          await delay(100);
          appendFileSync(process.argv[1], key + '\\n');
        },
      });
      process.send(await cipher.encrypt('secret'));
    });
    process.send('ready');`;
  const [doomed, ...children] = await Promise.all(
    Array.from({ length: 5 }, async () => {
      const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program, file], {
        stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      });
      defer(() => child.kill());
      return once(child, 'message').then(() => child);
    }),
  );
  doomed.send(true);
  await once(doomed, 'exit');
  const texts = await Promise.all(children.map((child) => (child.send(false), once(child, 'message'))));
  const keys = readFileSync(file, 'utf8').trim().split('\n');
  assert.is(keys.length, 1);
  for (const [text] of texts) assert.is(await keychainCipher(keychain(keys[0])).decrypt(text), 'secret');
});

test('a key is made where the config folder cannot be written', async () => {
  const { path, write } = createFolder();
  write('file', '');
  const file = join(path, 'file');
  Object.assign(process.env, { HOME: file, APPDATA: file, XDG_CONFIG_HOME: file });
  assert.ok(configFolderOf('app').startsWith(file));
  const cipher = keychainCipher(keychain());
  assert.is(await cipher.decrypt(await cipher.encrypt('secret')), 'secret');
});

test.run();
