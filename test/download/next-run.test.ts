import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import type { Dialect } from '../../src/index.js';
import { downloadToFile } from '../../src/node/index.js';
import { DIALECTS, authorized, suiteOf } from '../support/harness.js';
import { saveInChild } from './child.js';
import { NAME, assertBytes, partialOfSize, temporaryFolder } from './ways.js';

const test = suiteOf('downloadToFile across processes');

async function withOldFile(dialect: Dialect) {
  const scene = await authorized({ dialect });
  const folder = temporaryFolder();
  const path = join(folder, NAME);
  writeFileSync(path, 'old');
  const ranges = () => scene.emulator.filter({ kind: 'file' }).map((entry) => entry.range);
  function assertSaved() {
    assertBytes(readFileSync(path), scene.emulator.file(NAME).bytes());
    assert.equal(readdirSync(folder), [NAME]);
  }
  return { ...scene, folder, path, ranges, assertSaved };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: a killed process leaves the old file, and the next run finishes and exits`, async () => {
    const { emulator, folder, path, ranges, assertSaved } = await withOldFile(dialect);
    emulator.faults.file({ stallAt: 100_000 });
    const { child, ended } = saveInChild(emulator, path);
    const label = dialect === 'flat' ? emulator.file(NAME).checksum.slice(0, 16) : 'unsummed';
    const name = new RegExp(`^update\\.bin\\.${label}\\.${child.pid}-[\\da-f]{8}\\.part$`);
    assert.match(await partialOfSize(folder, 100_000), name);
    child.kill('SIGKILL');
    await ended;
    assertBytes(readFileSync(path), 'old');

    const { checksum } = emulator.file(NAME);
    assert.equal(await saveInChild(emulator, path).ended, { exitCode: 0, path, size: 300_000, checksum });
    assertSaved();
    assert.equal(ranges(), dialect === 'flat' ? [undefined, 'bytes=100000-'] : []);
  });

  test(`${dialect}: a file size limit gets a clear error, and the process exits`, async () => {
    const { emulator, path } = await withOldFile(dialect);
    const { exitCode, code, message } = await saveInChild(emulator, path, 'ulimit -f 100').ended;
    assert.equal([exitCode, code], [0, 'download_failed']);
    assert.match(message, /EFBIG.*larger than a file may be/);
    assertBytes(readFileSync(path), 'old');
  });
}

test("a running process's partial file is left alone", async () => {
  const { session, emulator, folder, path, ranges, assertSaved } = await withOldFile('flat');
  const lift = emulator.faults.file({ stallAt: 100_000 });
  const { ended } = saveInChild(emulator, path);
  await partialOfSize(folder, 100_000);
  await downloadToFile(session, NAME, path);
  lift();
  assert.is((await ended).size, 300_000);
  assert.equal(ranges(), [undefined, undefined]);
  assertSaved();
});

test('a partial file is continued by a run that has the same process id, as in a container', async () => {
  const { emulator, path, ranges, assertSaved } = await withOldFile('flat');
  writeFileSync(`${path}.left`, emulator.file(NAME).bytes(0, 1_000));
  await saveInChild(emulator, path, 'mv "$TARGET.left" "$TARGET.unsummed.$$-0123abcd.part"').ended;
  assert.equal(ranges(), ['bytes=1000-']);
  assertSaved();
});

test.run();
