import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { DEAD_END, run, served } from './command.js';

const test = suiteOf('flags and variables');

const KEY = ['--license', 'SECRET-KEY'];
const MISTAKES: [args: string[], message: string, env?: Record<string, string>][] = [
  [['chek'], 'Did you mean check?'],
  [['check'], 'check needs one of --license'],
  [['check'], 'check needs one of --license', { BLAZEAUTH_LICENSE: '' }],
  [['check', ...KEY], 'Give --api-key', { BLAZEAUTH_API_KEY: '' }],
  [['check', ...KEY, '--api-key', 'SECRET'], 'The API key must be exactly 21'],
  [['check', '--licence=SECRET'], "unknown option '--licence'"],
  [['check', '-pSECRET'], "unknown option '-p'"],
  [['check', 'SECRET'], 'too many arguments'],
  [['check', '--login', 'alice', '--password', 'SECRET'], 'there is no --password'],
  [['check', '--login', 'alice'], 'No password was given'],
  [['check', '--email', 'alice'], '--email must be an email address'],
  [['check', ...KEY, '--login', 'alice'], 'only one of --license and --login'],
  [
    ['check', ...KEY],
    'BLAZEAUTH_BALANCER_URL and BLAZEAUTH_ENDPOINT',
    { BLAZEAUTH_ENDPOINT: `ws://${DEAD_END}` },
  ],
  [['check', ...KEY, '--endpoint', `http://${DEAD_END}`], '--endpoint must be a ws://'],
  [['check', ...KEY, '--timeout', 'soon'], 'a number of seconds'],
  [['check', ...KEY], 'BLAZEAUTH_DIALECT is invalid', { BLAZEAUTH_DIALECT: 'round' }],
  [['var', 'x', ...KEY], 'at least 3 characters'],
  [['demo', ...KEY], 'demo takes no --license'],
];

for (const [args, message, variables] of MISTAKES) {
  test(`${args.join(' ')} exits 2 before dialling, with "${message}"`, async () => {
    const { emulator } = await served();
    const env = {
      BLAZEAUTH_BALANCER_URL: emulator.balancerUrl,
      BLAZEAUTH_API_KEY: emulator.apiKey,
      ...variables,
    };
    const { code, stdout, stderr } = await run(args, { env });
    assert.equal([code, stdout, emulator.received], [2, '', []]);
    assert.match(stderr, /^error: .*\n$/);
    assert.match(stderr, message);
    assert.not.match(stderr, 'SECRET');
  });
}

test('help and the version exit 0, and no command at all is wrong usage', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  assert.is((await run(['--version'])).stdout, `${version}\n`);
  const help = await run(['check', '--help']);
  assert.is(help.code, 0);
  assert.match(help.stdout, /--license-file[^]*--level/);
  const bare = await run([]);
  assert.equal([bare.code, bare.stdout], [2, '']);
  assert.match(bare.stderr, 'Usage:');
});

test('a usage error is JSON too', async () => {
  const { json } = await run(['var', '--json']);
  assert.equal([json[0].ok, json[0].error.code], [false, 'invalid_argument']);
});

test('variables stand in for flags, and a flag silences the variables of its rivals', async () => {
  const { emulator, sample } = await served({ dialect: 'envelope' });
  const env = {
    BLAZEAUTH_BALANCER_URL: emulator.balancerUrl,
    BLAZEAUTH_API_KEY: emulator.apiKey,
    BLAZEAUTH_DIALECT: 'envelope',
    BLAZEAUTH_CLIENT_ID: 'from-env',
    BLAZEAUTH_LICENSE: sample.license,
    BLAZEAUTH_JSON: '1',
    BLAZEAUTH_INSPECT: '0',
  };
  const plain = await run(['check'], { env });
  assert.equal([plain.json[0].kind, plain.json[0].clientId, plain.stderr], ['license', 'from-env', '']);
  const flags = ['--login', sample.login, '--endpoint', emulator.endpoint, '--client-id', 'from-flag'];
  const [overridden] = (await run(['check', ...flags], { env, input: sample.password })).json;
  assert.equal([overridden.kind, overridden.clientId], ['account', 'from-flag']);
  assert.is(emulator.filter({ kind: 'lookup' }).length, 1);
});

test('--inspect-port starts the inspector, and its variable does not', async () => {
  const { aim } = await served();
  assert.match((await run(['var', 'motd', ...aim, '--inspect-port', '0'])).stderr, 'The inspector is at');
  assert.is((await run(['var', 'motd', ...aim], { env: { BLAZEAUTH_INSPECT_PORT: '0' } })).stderr, '');
});

test.run();
