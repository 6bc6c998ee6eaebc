import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { windowsObjectionTo } from '../../src/node/file-names.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('disks', 120_000);

test('the file cases pass on this system', async () => {
  const cases = fileURLToPath(new URL('file-cases.mjs', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [cases]);
  assert.match(stdout, /^(\d\d+) of \1 file cases passed/);
});

test("Windows's rules for a name are known on every system", () => {
  for (const name of ['NUL', 'nul.tar.gz', 'aux .txt', 'COM¹', 'CONOUT$']) {
    assert.match(windowsObjectionTo(name)!, 'device');
  }
  for (const name of ['a?b.bin', 'a:b', 'a\tb', 'a.', 'a '])
    assert.match(windowsObjectionTo(name)!, 'allows no');
  for (const name of ['null', 'COM10', 'a.nul', '.a', ' é #1.bin'])
    assert.is(windowsObjectionTo(name), undefined);
});

test.run();
