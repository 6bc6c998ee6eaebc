import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { safeFileName } from '../../src/node/file-names.js';
import { DIALECTS, suiteOf } from '../support/harness.js';
import { run, served, start, tempFile, tempFolder } from './command.js';

const test = suiteOf('the download command');

const NAME = 'big.bin';
const SIZE = 8_000_000;
const files = { [NAME]: { size: SIZE } };
const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

for (const dialect of DIALECTS) {
  test(`${dialect}: it saves the file, with the result on stdout and a few lines of progress on stderr`, async () => {
    const { emulator, licensed } = await served({ dialect, files });
    const { checksum } = emulator.file(NAME);
    const folder = tempFolder();
    const path = join(folder, 'out.bin');
    const { code, json, stderr } = await run(['download', NAME, '-o', path, '--json', ...licensed]);
    assert.equal([code, json], [0, [{ ok: true, name: NAME, path, size: SIZE, checksum }]]);
    assert.match(stderr, /^(?: *\d+% {2}[\w. ]+\n){1,10}100% {2}8\.0 MB of 8\.0 MB\n$/);
    assert.is(sha256(readFileSync(path)), emulator.file(NAME).checksum);
    assert.equal(readdirSync(folder), ['out.bin']);
  });
}

test("without -o it saves under the file's own name, in the working folder", async () => {
  const { licensed } = await served({ files: { 'notes.txt': 'one', '../up/.profile': 'two' } });
  const cwd = tempFolder();
  assert.match((await run(['download', 'notes.txt', ...licensed], { cwd })).stdout, /^Saved notes\.txt: /);
  await run(['download', '../up/.profile', ...licensed], { cwd });
  const saved = readdirSync(cwd).map((name) => `${name} ${readFileSync(join(cwd, name))}`);
  assert.equal(saved.sort(), ['_profile two', 'notes.txt one']);
});

test('that name is plain, visible and valid on every system', () => {
  for (const [remote, safe] of Object.entries({
    'Mise à jour 2.tar.gz': 'Mise à jour 2.tar.gz',
    '/etc/motd': 'motd',
    '..\\..\\a.dll': 'a.dll',
    'builds/': 'builds',
    '..': '_',
    '/': '_',
    '-': '_',
    '-rf': '_rf',
    'C:a?b*.bin': 'C_a_b_.bin',
    'nul.txt': '_nul.txt',
    'setup.exe. ': 'setup.exe',
    'a\u001b[2J\n': 'a_[2J_',
    'photo\u202egpj.exe': 'photo_gpj.exe',
    [`${'é'.repeat(200)}.zip`]: `${'é'.repeat(125)}.zip`,
  })) {
    assert.is(safeFileName(remote), safe);
  }
});

test('after Ctrl-C the same command goes on where it stopped', async () => {
  const { emulator, licensed } = await served({ files });
  const path = join(tempFolder(), 'out.bin');
  const args = ['download', NAME, '-o', path, ...licensed];
  emulator.faults.file({ stallAt: SIZE * 0.55 });
  const first = start(args);
  await first.until(/5\d%/, 'stderr');
  first.child.kill('SIGINT');
  assert.equal([(await first.done).signal, existsSync(path)], ['SIGINT', false]);

  assert.is((await run(args)).code, 0);
  assert.match(emulator.filter({ kind: 'file' }).at(-1)!.range!, /^bytes=\d{7}-$/);
  assert.is(sha256(readFileSync(path)), emulator.file(NAME).checksum);
});

test("it says why it waits when the server's rate limit is hit", async () => {
  const { emulator, licensed } = await served();
  emulator.faults.hold('download');
  const command = start(['download', 'update.bin', '-o', tempFile('old'), ...licensed]);
  await emulator.waitFor('download');
  emulator.faults.close(4201, 'rate limited, 300 seconds left');
  await command.until(/rate limit was reached\. Waiting for 5 minutes/, 'stderr');
});

test('a corrupt or missing file exits 1 and leaves the old one', async () => {
  const { emulator, licensed } = await served();
  const path = tempFile('old');
  emulator.faults.file({ corruptAt: 5 }, { times: 100 });
  for (const [name, cause] of [
    ['update.bin', 'checksum_mismatch'],
    ['absent.bin', 'status'],
  ]) {
    const { code, json } = await run(['download', name!, '-o', path, '--json', ...licensed]);
    assert.equal([code, json[0].error.code, readFileSync(path, 'utf8')], [1, cause, 'old']);
  }
});

test('a file without a checksum needs --allow-unverified, and is not called verified', async () => {
  const { emulator, licensed } = await served();
  emulator.faults.file({ omitChecksum: true }, { times: 100 });
  const args = ['download', 'update.bin', '-o', tempFile('old'), ...licensed];
  const { code, stderr } = await run(args);
  assert.is(code, 1);
  assert.match(stderr, '--allow-unverified');
  assert.match((await run([...args, '--allow-unverified'])).stdout, 'not verified');
});

test('a failure of the disk exits 2, and a file host that keeps failing exits 3', async () => {
  const { emulator, licensed } = await served();
  const path = join(tempFolder(), 'out.bin');
  const args = ['download', 'update.bin', '-o', path, ...licensed];
  const lift = emulator.faults.file({ stallAt: 200_000 });
  const blocked = start(args);
  await blocked.until(/\d%/, 'stderr');
  mkdirSync(path);
  lift();
  assert.is((await blocked.done).code, 2);
  rmdirSync(path);
  emulator.faults.file({ httpStatus: 503 }, { times: 100 });
  assert.is((await run(['download', 'update.bin', '-o', tempFile('old'), ...licensed])).code, 3);
});

test('a path that cannot work exits 2 before the license is used', async () => {
  const { emulator, licensed } = await served();
  const folder = tempFolder();
  for (const target of [
    ['-o', ''],
    ['-o', folder],
    ['-o', join(folder, 'x'.repeat(300))],
    ['-o', join(folder, 'missing', 'out.bin')],
  ]) {
    assert.is((await run(['download', 'update.bin', ...target, ...licensed])).code, 2);
  }
  assert.equal(emulator.received, []);
});

test('-o - writes only the bytes, and stops quietly when the reader leaves', async () => {
  const { emulator, licensed } = await served({ files });
  const args = ['download', NAME, '-o', '-', ...licensed];
  assert.is(sha256((await run(args)).bytes), emulator.file(NAME).checksum);
  const { child, done } = start(args);
  child.stdout!.once('data', () => child.stdout!.destroy());
  const { code, stderr } = await done;
  assert.is(code, 141);
  assert.not.match(stderr, /error/i);
});

test.run();
