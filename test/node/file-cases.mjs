// What disks do to a download. It needs only the package, so that Windows Node can run it too.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openSession } from 'blazeauth-session';
import { startEmulator } from 'blazeauth-session/testing';
import { downloadToFile } from 'blazeauth-session/node';

const IS_WINDOWS = process.platform === 'win32';
/** libuv's flag for a Windows handle that shares nothing, as a virus scanner's may. */
const EXCLUSIVE = 0x1000_0000;

const emulator = await startEmulator({ rateLimit: false });
const { license, file: NAME } = emulator.sample;
const file = emulator.file(NAME);
const LABEL = file.checksum.slice(0, 16);
const identity = { apiKey: emulator.apiKey, clientId: 'test-device', license };
const session = await openSession({ ...emulator.options, ...identity, rateLimit: false });

let folder;
const at = (name) => join(folder, name);
const save = (name, options) => downloadToFile(session, NAME, at(name), options);
const lastRange = () => emulator.filter({ kind: 'file' }).at(-1)?.range;

function assertOnly(...names) {
  assert.deepEqual(fs.readdirSync(folder).sort(), names.sort());
  for (const name of names) assert.ok(fs.readFileSync(at(name)).equals(file.bytes()), `the bytes of ${name}`);
}

/** Leaves the partial file of a download whose link broke after 100,000 bytes. */
async function breakOff(name) {
  emulator.faults.file({ cutAt: 100_000 });
  await assert.rejects(save(name, { retries: 0 }), { code: 'download_failed' });
  const [partial] = fs.readdirSync(folder).filter((entry) => entry.endsWith('.part'));
  return `bytes=${fs.statSync(at(partial)).size}-`;
}

/**
 * Runs `work` while a scanner takes the first file that is renamed or deleted and matches, and holds it for so long.
 * The lock is real on Windows. Other systems have none, so there the calls fail as they would on Windows.
 */
async function scanned(matches, duration, work) {
  const real = { rename: fs.promises.rename, unlink: fs.promises.unlink };
  let held;
  let timer;
  let refusals = 0;
  let release = () => {};

  function hold(path) {
    const handle = IS_WINDOWS ? fs.openSync(path, EXCLUSIVE) : undefined;
    held = path;
    release = () => {
      if (held && IS_WINDOWS) fs.closeSync(handle);
      held = null;
    };
    if (duration < Infinity) timer = setTimeout(release, duration);
  }

  for (const [syscall, call] of Object.entries(real)) {
    fs.promises[syscall] = (...paths) => {
      const path = held === undefined && matches(...paths);
      if (path) hold(path);
      const lock = Object.assign(new Error('Locked'), {
        code: paths[0] === held ? 'EBUSY' : 'EPERM',
        syscall,
      });
      const done = !IS_WINDOWS && paths.includes(held) ? Promise.reject(lock) : call(...paths);
      done.catch(() => refusals++);
      return done;
    };
  }
  syncBuiltinESMExports();
  try {
    await work();
    assert.ok(refusals > 0, 'the lock was met');
  } finally {
    clearTimeout(timer);
    release();
    Object.assign(fs.promises, real);
    syncBuiltinESMExports();
  }
}

const theTarget = (_, to) => to === at('u.bin') && to;

const everywhere = {
  async 'the longest names and odd ones are saved, and resume'() {
    const names = ['n'.repeat(255), `${'é'.repeat(125)}.bin`, '😀'.repeat(60), ' a (1) [x] $&%.bin', '.part'];
    if (!IS_WINDOWS) names.push('a?b*:<>|".bin', 'ends in \\', 'NUL', 'line\nbreak.', '-');
    for (const name of names) {
      const rest = await breakOff(name);
      await save(name);
      assert.equal(lastRange(), rest, name);
      assertOnly(name);
      fs.rmSync(at(name));
    }
  },
  async 'long names that differ only at the end keep their own partial files'() {
    const [one, other] = ['1', '2'].map((end) => 'n'.repeat(240) + end);
    const rest = await breakOff(one);
    await save(other);
    assert.equal(lastRange(), undefined);
    await save(one);
    assert.equal(lastRange(), rest);
    assertOnly(one, other);
  },
  async 'every stored form of a partial file resumes'() {
    const long = 'n'.repeat(120);
    for (const [name, partial] of [
      ['u.bin', `u.bin.${LABEL}.part`],
      ['u.bin', 'u.bin.unsummed.part'],
      ['u.bin', `u.bin.${LABEL}.2147483644-0123abcd.part`],
      [long, `${long}.${LABEL}.part`],
      [long, `${'n'.repeat(81)}~1-0467d94850c02097.${LABEL}.part`],
    ]) {
      fs.writeFileSync(at(partial), file.bytes(0, 1_000));
      await save(name);
      assert.equal(lastRange(), 'bytes=1000-', partial);
      assertOnly(name);
      fs.rmSync(at(name));
    }
  },
  async 'a partial file whose process id has been reused is taken over'() {
    const partial = at(`u.bin.${LABEL}.${process.ppid}-0123abcd.part`);
    const yesterday = new Date(Date.now() - 86_400_000);
    fs.writeFileSync(partial, file.bytes(0, 1_000));
    fs.utimesSync(partial, yesterday, yesterday);
    await save('u.bin');
    assert.equal(lastRange(), 'bytes=1000-');
    assertOnly('u.bin');
  },
  async 'partial files of other versions are deleted'() {
    for (const label of ['0123456789abcdef', 'fedcba9876543210'])
      fs.writeFileSync(at(`u.bin.${label}.part`), 'x');
    await save('u.bin');
    assertOnly('u.bin');
  },
  async 'bytes that nothing could vouch for are not left behind'() {
    emulator.faults.file({ cutAt: 100_000, omitChecksum: true });
    await assert.rejects(save('u.bin', { retries: 0, allowUnverified: true }), { code: 'download_failed' });
    assertOnly();
  },
  async 'a brief lock on the target is waited out'() {
    fs.writeFileSync(at('u.bin'), 'old');
    await scanned(theTarget, 300, () => save('u.bin'));
    assertOnly('u.bin');
  },
  async 'a brief lock on the finished partial file is waited out'() {
    await scanned(
      (from, to) => to === at('u.bin') && from,
      300,
      () => save('u.bin'),
    );
    assertOnly('u.bin');
  },
  async "a brief lock on an earlier run's partial file is waited out"() {
    const rest = await breakOff('u.bin');
    await scanned(
      (path) => path,
      300,
      () => save('u.bin'),
    );
    assert.equal(lastRange(), rest);
    assertOnly('u.bin');
  },
  async 'an abort while a partial file is being taken over loses none of it'() {
    const rest = await breakOff('u.bin');
    const controller = new AbortController();
    const aborted = () => assert.rejects(save('u.bin', controller), { name: 'AbortError' });
    await scanned((path) => (controller.abort(), path), 300, aborted);
    await save('u.bin');
    assert.equal(lastRange(), rest);
    assertOnly('u.bin');
  },
  async 'a brief lock does not save a corrupt partial file from deletion'() {
    emulator.faults.file({ corruptAt: 5 });
    const failing = () => assert.rejects(save('u.bin'), { code: 'checksum_mismatch' });
    await scanned((path, to) => !to && path, 300, failing);
    assertOnly();
  },
  async 'a lasting lock is retryable, and the next call needs no bytes'() {
    fs.writeFileSync(at('u.bin'), 'old');
    const expected = { code: 'download_failed', retryable: true, message: /Close the program/ };
    await scanned(theTarget, Infinity, () => assert.rejects(save('u.bin'), expected));
    assert.equal(fs.readFileSync(at('u.bin'), 'utf8'), 'old');
    emulator.clearReceived();
    await save('u.bin');
    assert.deepEqual(emulator.filter({ kind: 'file' }), []);
    assertOnly('u.bin');
  },
  async 'names that differ in case are one file only where the disk says so'() {
    const rest = await breakOff('u.bin');
    const ignoresCase = fs.existsSync(at(`U.BIN.${LABEL}.part`));
    await save('U.BIN');
    assert.equal(lastRange(), ignoresCase ? rest : undefined);
    assert.equal(fs.readdirSync(folder).length, ignoresCase ? 1 : 2);
  },
};

const onWindows = {
  async 'a name that Windows cannot have is refused, and blamed'() {
    for (const [message, names] of [
      [/device/, ['NUL', 'nul.txt', 'Con', 'COM1.bin', 'lpt9']],
      [/allows no "[?*:<|]"/, ['a?b.bin', 'a*', 'u.bin:stream', '<a', 'a|b\\u.bin']],
      [/at the end/, ['u.bin.', 'u.bin ']],
    ]) {
      for (const name of names) await assert.rejects(save(name), { code: 'invalid_argument', message }, name);
    }
    await assert.rejects(downloadToFile(session, NAME, 'NUL'), { code: 'invalid_argument' });
    assertOnly();
  },
  async 'a name that only begins like a device is saved'() {
    for (const name of ['null.bin', 'COM10', 'console.log']) await save(name);
    assertOnly('null.bin', 'COM10', 'console.log');
  },
};

const cases = Object.entries({ ...everywhere, ...(IS_WINDOWS && onWindows) });
let passed = 0;
for (const [title, run] of cases) {
  folder = fs.mkdtempSync(join(tmpdir(), 'blazeauth-files-'));
  try {
    await run();
    passed++;
  } catch (error) {
    console.error(`FAIL ${title}\n`, error);
    process.exitCode = 1;
  }
  fs.rmSync(folder, { recursive: true });
}
await session.shutdown().catch(() => {});
await emulator.close();
console.log(`${passed} of ${cases.length} file cases passed on ${process.platform}`);
