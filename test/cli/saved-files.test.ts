import * as assert from 'uvu/assert';
import { readKeyFile } from '../../src/cli/input/read-key-file.js';
import { readSeedFile } from '../../src/cli/input/read-seed-file.js';
import { rejection, suiteOf } from '../support/harness.js';
import { run, served, tempFile } from './command.js';

const test = suiteOf('key files and seed files');

const { signal } = new AbortController();
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const SAVED_AS: Record<string, (text: string) => string | Buffer> = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16 from PowerShell': (text) => utf16(`\uFEFF${text}\r\n`),
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'CRLF and blank lines': (text) => `\r\n \r\n\t${text} \r\n\r\n`,
};

for (const [name, save] of Object.entries(SAVED_AS)) {
  test(`a file with ${name} reads as the clean one`, async () => {
    assert.is(await readKeyFile(tempFile(save('KEY-0001')), 'flat', signal), 'KEY-0001');
    assert.equal(await readSeedFile(tempFile(save('{"app":{"name":"Éditeur"}}'))), {
      app: { name: 'Éditeur' },
    });
  });
}

async function refuses(read: (path: string) => Promise<unknown>, cases: [string | Buffer, string][]) {
  for (const [content, cause] of cases) {
    const path = tempFile(content);
    const { message } = await rejection(read(path), { code: 'invalid_argument' });
    assert.match(message, `${path}: `);
    assert.match(message, cause);
    assert.not.match(message, 'SECRET');
  }
}

test('a doubtful key file is refused by name and cause, and never quoted', () =>
  refuses(
    (path) => readKeyFile(path, 'flat', signal),
    [
      ['\n\n', 'it is empty'],
      ['SECRET-1\nSECRET-2\n', 'it has 2 lines'],
      ['"SECRET-1" \r\n', 'quotation marks'],
      ['Your key: SECRET-1', 'more than a key'],
      ['BLAZEAUTH_LICENSE=SECRET-1', 'more than a key'],
      ['SECRET\u200b-1', 'invisible character'],
      ['SECRET–1', 'typographic dash'],
      ['SECRET'.repeat(11), 'the license key must be 6 to 64'],
      [Buffer.from('SECRET-é', 'latin1'), 'not UTF-8'],
    ],
  ));

test('a doubtful seed file is refused by name, cause and place, and never quoted', () =>
  refuses(readSeedFile, [
    ['', 'it is empty'],
    ['{\n  "apiKey": SECRET\n}', 'line 2, column 13'],
    ['{\n  "apiKey": "SECRET",\n}', 'line 3, column 1'],
    ['{"apiKey": "SECRET', 'ends in the middle'],
    ['{"variables": {"motd": "{\\"motd\\":",\n"motd": "SECRET"}}', 'line 2, column 1 is given twice'],
    ['{"licenses": [{"key": "SECRET-1", "level": []}]}', 'licenses[0].level is not a known field'],
  ]));

test('the same name in two objects is no repeat', async () => {
  const seed = { licenses: [{ key: 'KEY-0001' }, { key: 'KEY-0002', comment: 'key' }] };
  assert.equal(await readSeedFile(tempFile(JSON.stringify(seed))), seed);
});

test('the command takes a key from a file or from standard input, and exits 2 for a missing file', async () => {
  const { aim, sample } = await served();
  const args = ['check', ...aim, '--client-id', 'my-pc', '--license-file'];
  const path = tempFile(utf16(`\uFEFF${sample.license}\r\n`));
  assert.is((await run([...args, path])).code, 0);
  assert.is((await run([...args, '-'], { input: `${sample.license}\n` })).code, 0);
  const { code, stderr } = await run([...args, `${path}.gone`]);
  assert.is(code, 2);
  assert.match(stderr, `${path}.gone: it does not exist`);
});

test('a key or a password that is redirected from a UTF-16 file reads as the clean one', async () => {
  const { aim, sample } = await served();
  const saved = (text: string) => ({ input: utf16(`\uFEFF${text}\r\n`) });
  assert.is((await run(['check', ...aim, '--license-file', '-'], saved(sample.license))).code, 0);
  assert.is((await run(['check', ...aim, '--login', sample.login], saved(sample.password))).code, 0);
  const { code, stderr } = await run(['check', ...aim, '--login', sample.login], {
    input: Buffer.from('é\n', 'latin1'),
  });
  assert.is(code, 2);
  assert.match(stderr, 'not UTF-8');
});

test.run();
