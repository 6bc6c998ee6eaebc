import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { DIALECTS, suiteOf } from '../support/harness.js';
import { IDENTITY, LICENSE, LICENSE_FIELDS } from '../support/scripted-server.js';
import { answers, initializes, startScriptedServer } from '../support/scripted-server.js';
import { DEAD_END, run, served, start, tempFolder } from './command.js';

const test = suiteOf('the check command');

for (const dialect of DIALECTS) {
  test(`${dialect}: a good license shows its levels and expiry, not its key, and closes in order`, async () => {
    const { emulator, sample, licensed } = await served({ dialect });
    const { code, stdout, stderr } = await run(['check', ...licensed]);
    assert.equal([code, stderr], [0, '']);
    assert.match(stdout, /^The license is valid\.\n[^]*Levels +pro\nExpires +\d{4}-.*\(in 30 days\)/);
    assert.not.match(stdout, sample.license);
    assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
  });
}

test('--json gives one object', async () => {
  const licenses = [{ key: 'ENDLESS', levels: ['a', 'b'] }];
  const { aim } = await served({ licenses, app: { name: 'Editor', version: '2' } });
  const { json } = await run(['--json', 'check', ...aim, '--license', 'ENDLESS', '--client-id', 'my-pc']);
  const holding = { levels: ['a', 'b'], expiresAt: null, comment: null };
  const app = { name: 'Editor', version: '2' };
  assert.equal(json, [{ ok: true, kind: 'license', status: 'valid', ...holding, app, clientId: 'my-pc' }]);
});

test('a refusal exits 1 with one line, and under --json with its status too', async () => {
  const { aim, sample } = await served();
  const args = ['check', ...aim, '--license', sample.expiredLicense];
  const { code, stdout, stderr } = await run(args);
  assert.equal([code, stdout], [1, '']);
  assert.match(stderr, /^error: .*LicenseExpired.*\n$/);
  const [{ ok, error }] = (await run([...args, '--json'])).json;
  assert.equal([ok, error.status, error.statusName], [false, 103, 'LicenseExpired']);
});

test('--level decides the exit code', async () => {
  const { licensed } = await served();
  assert.is((await run(['check', ...licensed, '--level', 'pro'])).code, 0);
  const { code, stdout } = await run(['check', ...licensed, '--level', 'gold']);
  assert.is(code, 1);
  assert.match(stdout, 'lacks the level gold');
});

test('an OK with no time left is not good', async () => {
  const spent = answers({ flat: 2, envelope: 3 }, `${LICENSE_FIELDS},"time_left":0`);
  const { endpoint } = await startScriptedServer('flat', initializes, spent);
  const { code, stdout } = await run([
    'check',
    '--endpoint',
    endpoint,
    '--api-key',
    IDENTITY.apiKey,
    '--license',
    LICENSE,
  ]);
  assert.is(code, 1);
  assert.match(stdout, 'The license is expired.');
});

test('a dead balancer, a dead node, silence and a server that goes down all exit 3', async () => {
  const { emulator, licensed } = await served();
  const signIn = ['check', '--api-key', IDENTITY.apiKey, '--license', LICENSE];
  const lookup = await run(signIn);
  assert.match(lookup.stderr, /^error: .*--balancer-url.*\n$/);
  const node = await run([...signIn, '--endpoint', `ws://${DEAD_END}/`]);

  emulator.faults.hold('initialize');
  const interrupted = run(['check', ...licensed]);
  await emulator.waitFor('initialize', { timeout: 0 });
  emulator.faults.close(1001);
  const silence = await run(['check', ...licensed, '--timeout', '0.2']);
  assert.match(silence.stderr, 'within 200 ms');
  assert.equal(
    [lookup, node, silence, await interrupted].map(({ code }) => code),
    [3, 3, 3, 3],
  );
});

test('the default client id is saved in the config folder and used again', async () => {
  const { aim, sample } = await served();
  const env = { XDG_CONFIG_HOME: tempFolder() };
  const args = ['check', ...aim, '--license', sample.license, '--json'];
  const [first] = (await run(args, { env })).json;
  assert.is((await run(args, { env })).code, 0);
  const saved = readFileSync(join(env.XDG_CONFIG_HOME, 'blazeauth-session', 'blazeauth-client-id'), 'utf8');
  assert.is(saved.trim(), first.clientId);
  assert.is((await run(args)).json[0].error.statusName, 'ClientIDMismatch');
});

test('a password comes unaltered from the first line of an open pipe, or from the environment', async () => {
  const password = ' pass wörd ';
  const { aim } = await served({ accounts: [{ email: 'a@example.com', password }] });
  const args = ['check', ...aim, '--email', 'a@example.com'];
  const piped = start(args);
  piped.type(`\uFEFF${password}\r\nmore`);
  assert.match((await piped.done).stdout, /The account is valid[^]*a@example\.com/);
  assert.is((await run(args, { env: { BLAZEAUTH_PASSWORD: password } })).code, 0);
  assert.is((await run(args, { input: password.trim() })).code, 1);
});

test('it loads nothing of the emulator, the inspector or the prompt', async () => {
  const { licensed } = await served();
  const hook = `import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(2, url + '\\n'), next(url, context));`;
  const module = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;
  const register = `import { register } from 'node:module'; register(${JSON.stringify(module(hook))});`;
  const { code, stderr } = await run(['check', ...licensed], { nodeFlags: ['--import', module(register)] });
  assert.is(code, 0);
  assert.not.match(stderr, '@inquirer');
  const ours = stderr.split('\n').filter((url) => url.startsWith(pathToFileURL('dist').href));
  const source = ours.map((url) => readFileSync(new URL(url), 'utf8')).join('');
  assert.ok(source.includes('function createSession('));
  assert.not(/function start(Emulator|Inspector)\(/.test(source));
});

test.run();
