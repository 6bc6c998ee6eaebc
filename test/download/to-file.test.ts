import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import type { EmulatorOptions } from '../../src/emulator/index.js';
import type { DownloadOptions } from '../../src/index.js';
import { downloadToFile } from '../../src/node/index.js';
import { FileSink } from '../../src/node/file-sink.js';
import { DIALECTS, authorized, defer, rejection, suiteOf } from '../support/harness.js';
import { MIB, NAME, assertBytes, partialOfSize, quiet, temporaryFolder, watchProgress } from './ways.js';

const test = suiteOf('downloadToFile');

async function scene(server?: EmulatorOptions) {
  const { session, emulator } = await authorized(server);
  const folder = temporaryFolder();
  const path = join(folder, NAME);
  const file = emulator.file(NAME);
  const save = (options?: DownloadOptions) => downloadToFile(session, NAME, path, options);
  const ranges = () => emulator.filter({ kind: 'file' }).map((entry) => entry.range);
  function assertOnly(bytes: Uint8Array | string = file.bytes()) {
    assertBytes(fs.readFileSync(path), bytes);
    assert.equal(fs.readdirSync(folder), [NAME]);
  }
  const partial = `${path}.${file.checksum.slice(0, 16)}.part`;
  return { session, emulator, folder, path, file, save, ranges, assertOnly, partial };
}

/** Puts `write` in front of every file handle's `writev`, and notes the handles. */
async function interceptWrites(
  write: (real: (chunks?: Uint8Array[]) => unknown, chunks: Uint8Array[]) => unknown,
) {
  const probe = await open(process.execPath);
  await probe.close();
  const prototype = Object.getPrototypeOf(probe);
  const { writev } = prototype;
  const handles = new Set<{ fd: number }>();
  prototype.writev = async function (chunks: Uint8Array[], position: number) {
    handles.add(this);
    return write((part = chunks) => writev.call(this, part, position), chunks);
  };
  const restore = () => (prototype.writev = writev);
  defer(restore);
  return { restore, descriptors: () => [...handles].map(({ fd }) => fd) };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: the target is the old file until the new one is verified, and keeps its mode`, async () => {
    const { emulator, folder, path, file, save, assertOnly } = await scene({ dialect });
    fs.writeFileSync(path, 'old', { mode: 0o700 });
    emulator.faults.file({ corruptAt: 299_999 });
    await rejection(save(), { code: 'checksum_mismatch' });
    assertOnly('old');

    const lift = emulator.faults.file({ stallAt: 299_999 });
    const saved = save();
    assert.is(fs.statSync(join(folder, await partialOfSize(folder, 299_999))).mode & 0o777, 0o600);
    assertBytes(fs.readFileSync(path), 'old');
    lift();
    assert.equal(await saved, { path, size: 300_000, checksum: file.checksum });
    assertOnly();
    assert.is(fs.statSync(path).mode & 0o777, 0o700);
  });

  test(`${dialect}: an abort leaves a partial file only if it can be continued`, async () => {
    const { emulator, folder, save, partial, ranges, assertOnly } = await scene({ dialect });
    emulator.faults.file({ stallAt: 100_000 });
    const controller = new AbortController();
    const failed = rejection(save(controller));
    await partialOfSize(folder, 100_000);
    controller.abort();
    await failed;
    assert.equal(fs.readdirSync(folder), dialect === 'flat' ? [relative(folder, partial)] : []);
    await save();
    assertOnly();
    assert.is(ranges().at(-1), dialect === 'flat' ? 'bytes=100000-' : undefined);
  });

  for (const [what, damage] of Object.entries<(path: string) => void>({
    deleted: fs.rmSync,
    shortened: (path) => fs.truncateSync(path, 10),
    lengthened: (path) => fs.appendFileSync(path, 'more'),
  })) {
    test(`${dialect}: a token survives a partial file that was ${what}`, async () => {
      const { session, emulator, folder, save, assertOnly } = await scene({ dialect });
      emulator.faults.file({ stallAt: 100_000 });
      const failed = rejection(save());
      await partialOfSize(folder, 100_000);
      const resume = await session.stopDownload(NAME);
      await failed;
      damage(join(folder, await partialOfSize(folder, 100_000)));
      await save({ resume });
      assertOnly();
    });
  }

  test(`${dialect}: of two files saved to one path, the last to finish is there whole`, async () => {
    const { session, emulator, folder, path, save, assertOnly } = await scene({ dialect });
    emulator.panel.setFile('other.bin', 'another file');
    const lift = emulator.faults.file({ stallAt: 100_000 });
    const slow = save();
    await partialOfSize(folder, 100_000);
    await downloadToFile(session, 'other.bin', path);
    assertBytes(fs.readFileSync(path), 'another file');
    lift();
    await Promise.all([slow, save(), save()]);
    assertOnly();
  });

  test(`${dialect}: a full disk gets a clear error, and the download works once there is room`, async () => {
    const { path, save, ranges, assertOnly } = await scene({ dialect });
    fs.writeFileSync(path, 'old');
    let room = 70_000;
    const { restore, descriptors } = await interceptWrites((real, chunks) => {
      if (room === 0) throw Object.assign(new Error('No space left'), { code: 'ENOSPC' });
      const part = Buffer.concat(chunks).subarray(0, Math.min(room, 9_999));
      room -= part.length;
      return real([part]);
    });
    const error = await rejection(save(), { code: 'download_failed', message: /disk is full/ });
    assert.is(error.cause.code, 'ENOSPC');
    assert.equal(descriptors(), [-1]);
    assertBytes(fs.readFileSync(path), 'old');
    restore();
    await save();
    assertOnly();
    assert.is(ranges().at(-1), dialect === 'flat' ? 'bytes=70000-' : undefined);
  });

  test(`${dialect}: a slow disk slows the transfer`, async () => {
    const { save, assertOnly } = await scene({ dialect, files: { [NAME]: { size: 12 * MIB } } });
    let wake!: () => void;
    const awake = new Promise<void>((resolve) => (wake = resolve));
    const { descriptors } = await interceptWrites((real) => awake.then(() => real()));
    const progress = watchProgress();
    const saved = save(progress);
    await progress.reached(2 * MIB);
    await quiet(progress.received);
    assert.ok(progress.received() < 5 * MIB);
    wake();
    await saved;
    assertOnly();
    assert.equal(descriptors(), [-1]);
  });
}

type Leftover = (good: Uint8Array) => Uint8Array | string;
const leftovers: [string, string | undefined, Leftover, (string | undefined)[]][] = [
  ['is good', undefined, (good) => good.subarray(0, 1_000), ['bytes=1000-']],
  ['is complete', undefined, (good) => good, []],
  ['is empty', undefined, () => '', [undefined]],
  ['is of another version', '0123456789abcdef', () => 'stale', [undefined]],
  ['is corrupt', undefined, () => 'wrong', ['bytes=5-', undefined]],
  ['is complete and corrupt', undefined, (good) => new Uint8Array(good.length), [undefined]],
  ['is too long', undefined, (good) => Buffer.concat([good, good]), [undefined]],
];
for (const [what, label, bytesOf, expected] of leftovers) {
  test(`the right file comes of a partial file that ${what}`, async () => {
    const { path, file, save, partial, ranges, assertOnly } = await scene();
    fs.writeFileSync(label ? `${path}.${label}.part` : partial, bytesOf(file.bytes()));
    await save();
    assertOnly();
    assert.equal(ranges(), expected);
  });
}

// A writer in another container has a process id that means nothing here, so its partial file gets taken over.
test('the last owner of a stale partial file cannot write into the download that starts over', async () => {
  const { emulator, folder, path, save, assertOnly } = await scene();
  const lastOwner = fs.openSync(`${path}.0123456789abcdef.part`, 'w');
  defer(() => fs.closeSync(lastOwner));
  fs.writeSync(lastOwner, 'another ');
  // The first request only shows that the partial file is stale.
  emulator.faults.file({});
  const lift = emulator.faults.file({ stallAt: 100_000 });
  const saved = save();
  await partialOfSize(folder, 100_000);
  fs.writeSync(lastOwner, 'version');
  lift();
  await saved;
  assertOnly();
});

test('a partial file that grows after it was taken over is continued from where it was read to', async () => {
  const { folder, path, partial, assertOnly } = await scene();
  fs.writeFileSync(partial, 'abc');
  const sink = new FileSink(path);
  const leftover = await sink.recover(true);
  fs.appendFileSync(join(folder, await partialOfSize(folder, 3)), 'de');
  let received = 0;
  for await (const bytes of leftover!.bytes) received += bytes.length;
  sink.write(Buffer.from('abcdefgh').subarray(received));
  await sink.commit();
  assertOnly('abcdefgh');
});

test('a partial file is not trusted for a file without a checksum', async () => {
  const { emulator, path, save, assertOnly } = await scene();
  fs.writeFileSync(`${path}.unsummed.part`, 'wrong');
  emulator.faults.file({ omitChecksum: true }, { times: 2 });
  assert.is((await save({ allowUnverified: true })).checksum, null);
  assertOnly();
});

test("other files are left alone: lookalikes, links, folders and another thread's partial file", async () => {
  const { folder, path, save, partial } = await scene();
  const others = [`${path}.part`, `${path}2.unsummed.part`, `${path}.unsummed.${process.pid}-0123abcd.part`];
  for (const other of others) fs.writeFileSync(other, 'mine');
  fs.symlinkSync(others[0]!, partial);
  fs.mkdirSync(`${path}.unsummed.part`);
  await save();
  for (const other of [...others, partial]) assertBytes(fs.readFileSync(other), 'mine');
  assert.is(fs.readdirSync(folder).length, 6);
});

test('a path that cannot be saved to is named before anything is asked for', async () => {
  const { session, emulator, folder, path } = await scene();
  fs.writeFileSync(path, 'old');
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  const causes = {
    'missing/file': /missing.file.*folder does not exist/,
    [`${NAME}/file`]: /not a folder/,
    '.': /that is a folder/,
    pipe: /a pipe/,
    ['n'.repeat(256)]: /shorter/,
  };
  for (const [name, message] of Object.entries(causes)) {
    await rejection(downloadToFile(session, NAME, join(folder, name)), { code: 'download_failed', message });
  }
  for (const bad of ['', `${folder}/`, 'a\0b', 7, new URL('http://127.0.0.1/'), new URL('file:///a%2Fb')]) {
    await rejection(downloadToFile(session, NAME, bad as string), { code: 'invalid_argument' });
  }
  await rejection(downloadToFile({} as never, NAME, path), { code: 'invalid_argument' });
  assert.equal(emulator.packets('download'), []);
  assert.equal(fs.readdirSync(folder).sort(), ['pipe', NAME]);
});

async function replaceFirstFlush(flush: (descriptor: number) => Promise<unknown>) {
  const probe = await open(process.execPath);
  const prototype = Object.getPrototypeOf(probe);
  await probe.close();
  const { datasync } = prototype;
  defer(() => (prototype.datasync = datasync));
  prototype.datasync = function () {
    prototype.datasync = datasync;
    return flush(this.fd);
  };
}

test('an abort does not wait for a flush that is under way', async () => {
  const { path, save } = await scene({ files: { [NAME]: { size: 32 * MIB } } });
  const controller = new AbortController();
  const reason = new Error('Given up');
  await replaceFirstFlush(() => new Promise(() => controller.abort(reason)));
  assert.is(await rejection(save({ signal: controller.signal })), reason);
  assert.not.ok(fs.existsSync(path));
});

test('a flush that fails in mid-download leaves the old file, though later ones succeed', async () => {
  const { path, save } = await scene({ files: { [NAME]: { size: 32 * MIB } } });
  fs.writeFileSync(path, 'old');
  let flushedAt;
  await replaceFirstFlush(async (descriptor) => {
    flushedAt = fs.fstatSync(descriptor).size;
    throw Object.assign(new Error('I/O error'), { code: 'EIO' });
  });
  const error = await rejection(save(), { code: 'download_failed' });
  assert.is(error.cause.code, 'EIO');
  assert.ok(flushedAt < 32 * MIB, `flushed at ${flushedAt}`);
  assertBytes(fs.readFileSync(path), 'old');
});

test('the path may be relative or a file: URL', async () => {
  const { session, path } = await scene();
  for (const form of [relative('.', path), pathToFileURL(path)]) {
    assert.is((await downloadToFile(session, NAME, form)).path, path);
  }
});

test.run();
