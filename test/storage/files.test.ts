import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { clientIdStoreOf } from '../../src/licensing/node/client-id-store.js';
import { fileStore } from '../../src/licensing/node/file-store.js';
import { configFolderOf } from '../../src/node/config-folder.js';
import { loadClientId } from '../../src/node/load-client-id.js';
import { createFolder } from '../package/folder.js';
import { defer, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf("Node's default stores", 90_000);
const USER = 54_321;
const GROUP = 54_322;

const isRoot = process.geteuid?.() === 0;
if (!isRoot) console.warn('SKIPPED: the tests of sudo and of other users, which need root');
const asRoot = isRoot ? test : () => {};
const onLinux = process.platform === 'linux' ? test : () => {};

/** An empty home folder, and the stores of an application in it. */
function home() {
  const { path } = createFolder();
  Object.assign(process.env, { HOME: path, APPDATA: path, XDG_CONFIG_HOME: '' });
  const folder = configFolderOf('app');
  const record = join(folder, 'record');
  return { path, folder, record, store: fileStore(() => record), ids: clientIdStoreOf('app') };
}

async function asUser(work) {
  process.setegid(USER);
  process.seteuid(USER);
  try {
    return await work();
  } finally {
    process.seteuid(0);
    process.setegid(0);
  }
}

function accessOf(path) {
  const { uid, gid, mode } = fs.statSync(path);
  return [uid, gid, mode & 0o777];
}

test('an id is absent until it is made, is never replaced, and is never cached', async () => {
  const { path, folder, ids } = home();
  assert.equal([await ids.read(), fs.readdirSync(path)], [null, []]);
  assert.equal([await ids.create('first'), await ids.create('second')], ['first', 'first']);
  assert.is(await loadClientId('app'), 'first');
  fs.writeFileSync(join(folder, 'blazeauth-client-id'), '');
  await rejection(ids.read(), { code: 'invalid_state' });
  await rejection(ids.create(), { code: 'invalid_state' });
  fs.rmSync(folder, { recursive: true });
  assert.is(await ids.read(), null);
});

test('a file in place of the folder means no id, and a link to a missing disk means an outage', async () => {
  const { path, folder, ids } = home();
  fs.mkdirSync(dirname(folder), { recursive: true });
  fs.writeFileSync(folder, '');
  assert.is(await ids.read(), null);
  await rejection(ids.create(), { message: /Cannot save a client id/ });
  assert.is(ids.standIn(), clientIdStoreOf('app').standIn());
  fs.rmSync(folder);
  fs.symlinkSync(join(path, 'unmounted'), folder);
  await rejection(ids.read(), { code: 'invalid_state' });
});

onLinux('a first id is on the disk, with every folder above it, before it is used', async () => {
  const { path, folder, ids } = home();
  const { open } = fs.promises;
  const synced = [];
  fs.promises.open = async (name, ...rest) => {
    const handle = await open(name, ...rest);
    const sync = handle.sync.bind(handle);
    return Object.assign(handle, { sync: () => (synced.push([name, fs.existsSync(idFile)]), sync()) });
  };
  const idFile = join(folder, 'blazeauth-client-id');
  syncBuiltinESMExports();
  defer(() => ((fs.promises.open = open), syncBuiltinESMExports()));
  await ids.create();
  assert.equal(
    synced.filter(([name]) => !name.endsWith('.tmp')),
    [
      [path, false],
      [dirname(folder), false],
      [folder, true],
    ],
  );
});

onLinux('a relative XDG_CONFIG_HOME is ignored, except where a release left its files', async () => {
  const { ids } = home();
  const [one, another, released] = [createFolder(), createFolder(), createFolder()];
  released.write('~/.config/app/blazeauth-client-id', 'released-id\n');
  process.env.XDG_CONFIG_HOME = '~/.config';
  const start = process.cwd();
  defer(() => process.chdir(start));
  const idIn = ({ path }) => (process.chdir(path), ids.create());
  assert.is(await idIn(one), await idIn(another));
  assert.equal([fs.readdirSync(one.path), await idIn(released)], [[], 'released-id']);
});

onLinux('replacing the record keeps its mode, and a link to it outlasts a deletion', async () => {
  const { path, folder, record, store } = home();
  const target = join(path, 'dotfiles', 'record');
  for (const each of [folder, dirname(target)]) fs.mkdirSync(each, { recursive: true });
  fs.symlinkSync('../../dotfiles/record', record);
  await store.save('first');
  assert.is(accessOf(target)[2], 0o600);
  fs.chmodSync(target, 0o640);
  assert.ok(await store.swap('first', 'second'));
  assert.equal([fs.readFileSync(target, 'utf8'), accessOf(target)[2]], ['second', 0o640]);
  await store.save('');
  assert.equal([await store.load(), fs.readdirSync(dirname(target))], ['', []]);
  await store.save('third');
  assert.equal([fs.lstatSync(record).isSymbolicLink(), fs.readFileSync(target, 'utf8')], [true, 'third']);
});

onLinux('a link that leads nowhere fails a save, and stays', async () => {
  const { path, folder, record, store } = home();
  fs.mkdirSync(folder, { recursive: true });
  for (const [target, code] of [
    [join(path, 'unmounted', 'record'), 'ENOENT'],
    [record, 'ELOOP'],
  ]) {
    fs.symlinkSync(target, record);
    await rejection(store.save('text'), { code });
    assert.is(fs.readlinkSync(record), target);
    fs.unlinkSync(record);
  }
});

asRoot("a first run under sudo leaves the folders, the id and the record to the home's owner", async () => {
  const { path, folder, record, store, ids } = home();
  fs.chownSync(path, USER, GROUP);
  const id = await ids.create();
  await store.save('first');
  for (const each of [dirname(folder), folder]) assert.equal(accessOf(each), [USER, GROUP, 0o700]);
  assert.equal(accessOf(record), [USER, GROUP, 0o600]);
  assert.equal(await asUser(async () => [await ids.read(), await store.swap('first', 'next')]), [id, true]);
});

asRoot(
  'replacing the record keeps its owner and group, or else gives no other group its rights',
  async () => {
    const { path, record, store } = home();
    fs.chownSync(path, USER, USER);
    await store.save('first');
    fs.chownSync(record, USER + 5, GROUP);
    fs.chmodSync(record, 0o664);
    await store.save('second');
    assert.equal(accessOf(record), [USER + 5, GROUP, 0o664]);
    await asUser(() => store.save('third'));
    assert.equal(accessOf(record), [USER, USER, 0o604]);
  },
);

asRoot("under sudo, a user's link is not followed out of that user's folders", async () => {
  const { folder, record, store } = home();
  const other = createFolder();
  other.write('file', 'untouched');
  fs.mkdirSync(folder, { recursive: true });
  fs.symlinkSync(join(other.path, 'file'), record);
  fs.lchownSync(record, USER, USER);
  await rejection(store.save('text'), { code: 'EACCES' });
  assert.is(await store.load(), 'untouched');
  fs.chownSync(other.path, USER, USER);
  assert.ok(await store.swap('untouched', 'text'));
});

asRoot("another user's home holds no id, but a closed folder in one's own may", async () => {
  const { path, folder, ids } = home();
  assert.is(await asUser(ids.read), null);
  fs.chownSync(path, USER, USER);
  await ids.create();
  fs.chownSync(folder, 0, 0);
  await rejection(asUser(ids.read), { message: /access is denied/ });
  fs.chmodSync(path, 0);
  await rejection(asUser(ids.read), { message: /access is denied/ });
});

asRoot('a record that can be written but not removed is emptied', async () => {
  const { path, folder, record, store } = home();
  await store.save('approved');
  for (const name of [path, dirname(folder), folder]) fs.chmodSync(name, 0o755);
  fs.chownSync(record, USER, USER);
  await rejection(
    asUser(() => store.save('signed out')),
    { code: 'EACCES' },
  );
  assert.ok(await asUser(() => store.swap('approved', '')));
  assert.equal([await store.load(), fs.readFileSync(record, 'utf8')], ['', '{"deleted":true}']);
  assert.ok(await store.swap('', 'signed out'));
});

test('writers on a disk so slow that they take each other for stuck still finish', async () => {
  const { path, store } = home();
  const handle = await fs.promises.open(join(path, 'any'), 'w');
  const prototype = Object.getPrototypeOf(handle);
  await handle.close();
  const { sync } = prototype;
  defer(() => (prototype.sync = sync));
  prototype.sync = async function () {
    if ((await this.stat()).isFile()) await setTimeout(2_400);
  };
  const texts = ['a', 'b', 'c', 'd'];
  const saved = await Promise.all(texts.map((text) => store.swap('', text)));
  assert.equal(
    texts.filter((_text, index) => saved[index]),
    [await store.load()],
  );
});

test('a watcher hears of a first save, a replacement, the removal of the folder and its return', async () => {
  const { folder, store } = home();
  let onChange;
  defer(store.watch(() => onChange?.()));
  const hears = (text, change) =>
    new Promise((resolve) => {
      onChange = async () => (await store.load()) === text && resolve();
      change();
    });
  await hears('one', () => store.save('one'));
  await hears('two', () => store.save('two'));
  await hears('', () => fs.rmSync(folder, { recursive: true }));
  await hears('three', () => store.save('three'));
});

test('a watcher keeps no process alive', async () => {
  const { record } = home();
  const program = `
    const { fileStore } = await import(${JSON.stringify(new URL('../../src/licensing/node/file-store.ts', import.meta.url))});
    fileStore(() => ${JSON.stringify(record)}).watch(() => {});
    console.log('watching');`;
  const args = ['--import', 'tsx', '--input-type=module', '-e', program];
  assert.is((await promisify(execFile)(process.execPath, args, { timeout: 50_000 })).stdout, 'watching\n');
});

test.run();
