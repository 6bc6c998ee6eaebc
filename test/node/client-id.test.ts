import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { failureOf } from '../transport/peers.js';

// Every system's config folder derives from one of these, some of them as the module loads.
const home = fs.mkdtempSync(join(tmpdir(), 'blazeauth-home-'));
Object.assign(process.env, { HOME: home, XDG_CONFIG_HOME: home, APPDATA: home });
const { default: envPaths } = await import('env-paths');
const { loadClientId } = await import('../../src/node/load-client-id.js');

const folderOf = (app: string) => envPaths(app, { suffix: '' }).config;

function fileOf(app: string) {
  fs.mkdirSync(folderOf(app), { recursive: true });
  return join(folderOf(app), 'blazeauth-client-id');
}

test.after(() => fs.rmSync(home, { recursive: true }));

test('each application keeps an id of its own, in a private file', async () => {
  const id = await loadClientId('My App');
  assert.match(id, /^[\da-f-]{36}$/);
  assert.is(await loadClientId('My App'), id);
  assert.is.not(await loadClientId('other'), id);
  if (process.platform !== 'win32') assert.is(fs.statSync(fileOf('My App')).mode & 0o777, 0o600);
});

test('processes that start together agree, and leave one file', async () => {
  const apps = Array.from({ length: 20 }, (_, index) => `race-${index}`);
  const program = `
    const { loadClientId } = await import(${JSON.stringify(new URL('../../src/node/load-client-id.ts', import.meta.url))});
    process.once('message', async (apps) => {
      console.log(...(await Promise.all(apps.map((app) => loadClientId(app)))));
      process.disconnect();
    });
    process.send('ready');`;
  const children = [1, 2, 3].map(() =>
    spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program], {
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    }),
  );
  await Promise.all(children.map((child) => once(child, 'message')));
  for (const child of children) child.send(apps);
  const outputs = await Promise.all(children.map((child) => text(child.stdout!)));
  const saved = await Promise.all(apps.map((app) => loadClientId(app)));
  for (const output of outputs) assert.equal(output.trim().split(' '), saved);
  for (const app of apps) assert.equal(fs.readdirSync(folderOf(app)), ['blazeauth-client-id']);
});

test('callers agree on a file system without hard links', async () => {
  const { link } = fs.promises;
  fs.promises.link = () => Promise.reject(Object.assign(new Error('No links here'), { code: 'EPERM' }));
  syncBuiltinESMExports();
  try {
    const ids = await Promise.all(Array.from({ length: 8 }, () => loadClientId('no-links')));
    assert.equal([...new Set(ids)], [fs.readFileSync(fileOf('no-links'), 'utf8').trim()]);
  } finally {
    fs.promises.link = link;
    syncBuiltinESMExports();
  }
});

test('a file saved again by any editor gives the same id', async () => {
  for (const saved of ['device-é1', '\ufeffdevice-é1\r\n', '\r\n  device-é1 \r\n\r\n']) {
    const wide = () => Buffer.from(saved, 'utf16le');
    for (const bytes of [Buffer.from(saved), wide(), wide().swap16()]) {
      fs.writeFileSync(fileOf('edited'), bytes);
      assert.is(await loadClientId('edited'), 'device-é1');
    }
  }
});

test('a damaged file is named and left as it is', async () => {
  const path = fileOf('damaged');
  const utf32 = '\xff\xfe\0\0a\0\0\0b\0\0\0c\0\0\0d\0\0\0';
  for (const content of [
    '',
    'abc',
    'x'.repeat(65),
    'first\nsecond',
    'caf\xe9-1',
    '\0'.repeat(36),
    '\xff\xfea\0b',
    utf32,
  ]) {
    fs.writeFileSync(path, content, 'latin1');
    const { code, message } = await failureOf(loadClientId('damaged'));
    assert.equal([code, message.includes(path)], ['invalid_state', true]);
    assert.is(fs.readFileSync(path, 'latin1'), content);
  }
});

test('a folder or a dangling link in its place is not replaced', async () => {
  fs.mkdirSync(fileOf('folder'));
  assert.match((await failureOf(loadClientId('folder'))).message, 'it is a folder');
  fs.symlinkSync(join(home, 'unmounted'), fileOf('dangling'));
  assert.is((await failureOf(loadClientId('dangling'))).code, 'invalid_state');
  assert.equal(
    [fs.lstatSync(fileOf('dangling')).isSymbolicLink(), fs.existsSync(join(home, 'unmounted'))],
    [true, false],
  );
});

test('a name that is not one plain folder is refused', async () => {
  for (const name of [
    '',
    '.',
    '..',
    '../up',
    'a/b',
    'a\\b',
    'C:',
    'a\0',
    '.. ',
    'NUL',
    'con.txt',
    undefined,
    5,
  ]) {
    assert.is((await failureOf(loadClientId(name as string))).code, 'invalid_argument', String(name));
  }
});

test.run();
