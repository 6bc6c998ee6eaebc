import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { rejection, suiteOf } from '../support/harness.js';
import { run, tempFile, tempFolder } from './command.js';
import { runningEmulator } from './running-emulator.js';

const test = suiteOf('emulate --state', 120_000);

// Written by the first release that had the format. Never regenerate it.
const VERSION_1 = fs.readFileSync(new URL('state-v1.json', import.meta.url), 'utf8');
const LISTINGS = ['licenses', 'accounts', 'variables', 'files', 'blacklist'];
const ACCOUNT = { login: 'new-user', password: 'made-up' };

const newPath = () => join(tempFolder(), 'not-yet', 'state.json');
const edited = (change) => JSON.stringify(((state) => (change(state), state))(JSON.parse(VERSION_1)));

async function listings({ act }) {
  const all = {};
  for (const name of LISTINGS) all[name] = (await act(`list ${name}`))[name];
  return all;
}

for (const [change, make, check] of [
  [
    'an activation',
    ({ open }) => open({ license: sample.license }),
    ({ open }) =>
      rejection(open({ license: sample.license, clientId: 'other-device' }), {
        statusName: 'ClientIDMismatch',
      }),
  ],
  [
    'a sign-up',
    async ({ open }) => (await open()).createAccount(ACCOUNT),
    async ({ open }) =>
      assert.is((await (await open()).authorizeByCredentials(ACCOUNT)).login, ACCOUNT.login),
  ],
  [
    'a linked key',
    async ({ open }) => {
      const session = await open();
      await session.authorizeByCredentials({ login: sample.login, password: sample.password });
      await session.linkLicense(sample.spareLicense);
    },
    ({ open }) => rejection(open({ license: sample.spareLicense }), { statusName: 'LicenseAlreadyLinked' }),
  ],
  [
    "a device's own blacklisting",
    async ({ open }) => (await open()).blacklist(),
    async ({ act }) => assert.equal((await act('list blacklist')).blacklist, [{ clientId: 'test-device' }]),
  ],
]) {
  test(`${change} survives a kill that comes straight after its reply`, async () => {
    const path = newPath();
    const first = await runningEmulator('--state', path);
    await make(first);
    await first.kill();
    await check(await runningEmulator('--state', path));
  });
}

test('whatever the actions made is the same after a kill, and the seed is used only once', async () => {
  const path = newPath();
  const seed = tempFile(
    '{ "app": { "name": "Mine", "maxSessions": 3 }, "variables": { "__proto__": "kept" } }',
  );
  const first = await runningEmulator('--state', path, '--seed', seed);
  await first.open({ license: sample.spareLicense });
  for (const line of [
    `reset-client-id ${sample.spareLicense}`,
    `pause ${sample.expiredLicense}`,
    `blacklist ${sample.expiredLicense}`,
    'extend 5',
    'add-license GONE-KEY',
    'add-account ann@example.test secret GONE-KEY',
    'delete GONE-KEY',
    'blacklist-account ann@example.test',
    `delete-account ${sample.login}`,
    'set-file notes.txt héllo',
    'blacklist-client pc',
    'version 2.0',
  ])
    assert.is((await first.act(line)).ok, true, line);
  const before = await listings(first);
  await first.kill();
  fs.rmSync(seed);
  const second = await runningEmulator('--state', path, '--seed', seed);
  assert.equal(await listings(second), before);
  assert.equal(second.printed.variables, ['__proto__']);
  const checked = await run([
    'check',
    '--json',
    '--balancer-url',
    second.printed.balancerUrl,
    '--api-key',
    second.printed.apiKey,
    '--license',
    sample.license,
  ]);
  assert.equal(checked.json[0].app, { name: 'Mine', version: '2.0' });
  assert.equal(fs.readdirSync(dirname(path)), ['state.json']);
  if (process.platform !== 'win32') assert.is(fs.statSync(path).mode & 0o777, 0o600);
});

test('a version 1 file opens whole, and is written back with nothing lost', async () => {
  const path = tempFile(VERSION_1);
  const { open, act } = await runningEmulator('--state', path);
  await act('blacklist-client added');
  assert.equal(
    JSON.parse(fs.readFileSync(path, 'utf8')),
    JSON.parse(edited((state) => state.blacklistedClients.push('added'))),
  );
  const session = await open({ license: 'BOUND-KEY', clientId: 'first-device' });
  assert.equal(session.entitlement.levels, ['pro', 'export']);
  assert.is(await session.getVariable('flags'), 'é\nsecond line');
  assert.equal([...(await session.download('bytes.bin'))], [0, 255, 10, 13]);
  await rejection(open({ license: 'BOUND-KEY' }), { statusName: 'ClientIDMismatch' });
  await rejection(open({ license: 'ORPHANED-KEY' }), { statusName: 'LicenseAlreadyLinked' });
  const account = await (
    await open()
  ).authorizeByCredentials({ email: 'ann@example.test', password: 'made-up' });
  assert.equal(account.levels, ['free', 'team']);
});

test('a file that an editor saved again opens, and keeps its bytes until something changes', async () => {
  const reversed = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const text = JSON.stringify(JSON.parse(VERSION_1, reversed), null, '\t').replaceAll('\n', '\r\n');
  const bytes = Buffer.from(`\uFEFF${text}`, 'utf16le');
  const path = tempFile(bytes);
  const { code, json } = await run(['emulate', '--json', '--state', path], { input: 'quit\n' });
  assert.equal([code, json[0].licenses.length, json[0].accounts], [0, 6, ['ann@example.test', 'banned']]);
  assert.equal(fs.readFileSync(path), bytes);
});

test('a damaged file is refused with the cause, quotes no secret and is left alone', async () => {
  for (const [text, cause] of [
    ['', 'it is empty. Delete it'],
    [VERSION_1.slice(0, 400), 'it ends in the middle'],
    ['{ "licenses": [] }', 'give it as --seed'],
    [edited((state) => (state.version = 2)), 'it has version 2, and this release reads 1'],
    [edited((state) => delete state.accounts), 'accounts is required'],
    [
      edited((state) => (state.licenses[1].expiresAt = 'soon')),
      'licenses[1].expiresAt must be "never" or a date',
    ],
    [edited((state) => (state.accounts[0].licenses = ['made-up'])), 'must be a key listed in licenses'],
    [edited((state) => (state.files['bytes.bin'].base64 = 'A?')), 'must be base64'],
  ]) {
    const path = tempFile(text);
    const { code, stderr } = await run(['emulate', '--state', path], { input: 'quit\n' });
    assert.is(code, 2);
    assert.match(stderr, `Cannot use ${path}: `);
    assert.match(stderr, cause);
    assert.not.match(stderr, 'made-up');
    assert.equal([fs.readFileSync(path, 'utf8'), fs.readdirSync(dirname(path)).length], [text, 1]);
  }
});

test('a path that cannot hold the file is refused at the start', async () => {
  for (const [path, cause] of [
    [tempFolder(), 'it is not a file'],
    [join(tempFile(''), 'state.json'), 'a part of the path is not a folder'],
    ['', '--state needs the path'],
  ]) {
    const { code, stderr } = await run(['emulate', '--state', path], { input: 'quit\n' });
    assert.is(code, 2);
    assert.match(stderr, cause);
  }
});

test('an edit made while it runs is kept in a copy, and a link stays a link', async () => {
  const target = tempFile(VERSION_1);
  const path = join(tempFolder(), 'link.json');
  fs.symlinkSync(target, path);
  const { act, until } = await runningEmulator('--state', path);
  fs.writeFileSync(path, 'my edit');
  await act('add-license ADDED-KEY');
  const [, copy] = await until(/Its text is now in (.*)\.\n/, 'stderr');
  assert.is(fs.readFileSync(copy, 'utf8'), 'my edit');
  assert.match(fs.readFileSync(target, 'utf8'), 'ADDED-KEY');
});

test('a write that fails is reported, and is made up for at the end', async () => {
  const path = newPath();
  const { act, until, type, done } = await runningEmulator('--state', path);
  fs.rmSync(dirname(path), { recursive: true });
  fs.writeFileSync(dirname(path), 'in the way');
  await act('add-license ADDED-KEY');
  await until(/warning: Cannot save/, 'stderr');
  fs.rmSync(dirname(path));
  type('quit\n');
  assert.is((await done).code, 0);
  assert.match(fs.readFileSync(path, 'utf8'), 'ADDED-KEY');
});

test.run();
