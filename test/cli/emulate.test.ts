import { execFileSync } from 'node:child_process';
import * as assert from 'uvu/assert';
import { ACTION_HELP, runPanelAction } from '../../src/cli/emulate/panel-actions.js';
import { openSession } from '../../src/index.js';
import { authorized, CLIENT_ID, defer, nextEvent, suiteOf } from '../support/harness.js';
import { run, served, start, tempFile } from './command.js';

const test = suiteOf('the emulate command');

test('the lines that it prints connect a shell to it, and it serves on without input', async () => {
  const key = `it's $(a) "key"`;
  const seed = tempFile(JSON.stringify({ licenses: [{ key, levels: ['gold'] }] }));
  const { child, until, done } = start(['emulate', '--seed', seed, '--dialect', 'envelope'], { input: '' });
  const [exports] = await until(/(?: {2}export .*\n){4}/);
  const variables = execFileSync('sh', ['-c', `${exports} env | grep ^BLAZEAUTH_`], { encoding: 'utf8' });
  const env = Object.fromEntries(
    variables
      .trim()
      .split('\n')
      .map((line) => line.split('=')),
  );
  assert.match(env.BLAZEAUTH_BALANCER_URL, /^http:\/\/127\.0\.0\.1:/);
  assert.match((await run(['check'], { env })).stdout, /Levels +gold/);
  await until(/#1 authorizeByLicense: Ok/, 'stderr');
  child.kill('SIGINT');
  assert.is((await done).signal, 'SIGINT');
});

test('it takes panel actions, goes on after a wrong one, and quits', async () => {
  const { until, type, done } = start(['emulate', '--json']);
  const { balancerUrl, apiKey, licenses } = JSON.parse((await until(/.*\n/))[0]);
  assert.match(balancerUrl, /^http:\/\/127\.0\.0\.1:/);
  const session = await openSession({
    balancerUrl,
    apiKey,
    clientId: CLIENT_ID,
    license: licenses[0],
    reconnect: false,
  });
  defer(() => session.actor.stop());

  const event = nextEvent(session, 'panel');
  type('constructor\npause NO-SUCH-KEY\n\nset-variable motd two  words\r\npause\n');
  assert.is((await event).name, 'LicensePaused');
  assert.is(await session.getVariable('motd'), 'two  words');
  type('quit\n');
  const { code, json } = await done;
  assert.equal([code, json.slice(1).map(({ ok }) => ok)], [0, [false, false, true, true]]);
});

test('a packet that is repeated after a resumption is shown as such', async () => {
  const { until } = start(['emulate', '--json']);
  const { balancerUrl, apiKey } = JSON.parse((await until(/.*\n/))[0]);
  // doctor repeats an id on purpose.
  await run(['doctor', '--balancer-url', balancerUrl, '--api-key', apiKey]);
  const [, operation] = await until(/#2 (\w+) again, not run twice/, 'stderr');
  assert.is(operation, 'getOnlineUsersCount');
});

test('a handshake at the wrong path is shown as refused', async () => {
  const { until } = start(['emulate', '--json']);
  const { endpoint, apiKey } = JSON.parse((await until(/.*\n/))[0]);
  await run(['var', 'motd', '--endpoint', new URL('/', endpoint).href, '--api-key', apiKey]);
  assert.is((await until(/#1 (.*)\n/, 'stderr'))[1], 'refused with HTTP 404');
});

test('a port that is taken exits 2', async () => {
  const { emulator } = await served();
  const { code, stderr } = await run(['emulate', '--port', String(emulator.port)]);
  assert.is(code, 2);
  assert.match(stderr, 'EADDRINUSE');
});

test('help says what each action does', async () => {
  const { stdout } = await run(['emulate'], { input: 'help\nquit\n' });
  assert.match(stdout, /^extend <days> \[key\] +add time to the license/m);
  for (const usage of [...Object.keys(ACTION_HELP), 'quit']) {
    const line = stdout.split('\n').find((text) => text.startsWith(`${usage}  `));
    assert.match(line!.slice(usage.length), /\w+ \w+/);
  }
});

test('every action in the help calls the panel as its name says', () => {
  const expected = {
    pause: ['pauseLicense', 'FIRST'],
    'unpause OTHER': ['unpauseLicense', 'OTHER'],
    expire: ['expireLicense', 'FIRST'],
    'extend 0.5': ['extendLicense', 'FIRST', 43_200_000],
    blacklist: ['blacklistLicense', 'FIRST'],
    unblacklist: ['unblacklistLicense', 'FIRST'],
    reinitialize: ['reinitializeLicense', 'FIRST'],
    'reset-client-id': ['resetClientId', 'FIRST'],
    delete: ['deleteLicense', 'FIRST'],
    'add-license NEW a, b': ['addLicense', { key: 'NEW', levels: ['a', 'b'] }],
    'set-levels KEY basic,pro': ['setLevels', 'KEY', ['basic', 'pro']],
    'blacklist-account al': ['blacklistAccount', 'al'],
    'unblacklist-account al': ['unblacklistAccount', 'al'],
    'delete-account al': ['deleteAccount', 'al'],
    'blacklist-client pc': ['blacklistClientId', 'pc'],
    'unblacklist-client pc': ['unblacklistClientId', 'pc'],
    'set-variable a b c': ['setVariable', 'a', 'b c'],
    'delete-variable a': ['deleteVariable', 'a'],
    'version 2.0': ['setVersion', '2.0'],
    'pause-app': ['pauseApp'],
    'unpause-app': ['unpauseApp'],
    'delete-app': ['deleteApp'],
    disconnect: ['disconnect'],
    'event 299': ['sendEvent', 299],
    'event AppVersionChanged version=2, by=me': [
      'sendEvent',
      'AppVersionChanged',
      { version: '2', by: 'me' },
    ],
    'add-account a@b.test secret ONE,TWO': [
      'addAccount',
      { email: 'a@b.test', password: 'secret', licenses: ['ONE', 'TWO'] },
    ],
    'set-file a.txt b c': ['setFile', 'a.txt', 'b c'],
    'generate-file a.bin 50': ['setFile', 'a.bin', { size: 50 }],
    'delete-file a.bin': ['deleteFile', 'a.bin'],
    drop: ['drop'],
    'outage on': ['turn', 'outage', true],
    'full-quota off': ['turn', 'full-quota', false],
    'rate-limit on': ['turn', 'rate-limit', true],
  };
  const calls: unknown[] = [];
  const spy = new Proxy(
    {},
    {
      get:
        (_, name) =>
        (...args: unknown[]) =>
          calls.push([name, ...args]),
    },
  );
  for (const line of Object.keys(expected))
    runPanelAction({ panel: spy, faults: spy, switches: spy } as never, line, 'FIRST');
  assert.equal(calls, Object.values(expected));
  assert.is(
    new Set(Object.keys(expected).map((line) => line.split(' ')[0])).size,
    Object.keys(ACTION_HELP).length,
  );
});

test('every method of the panel has an action', async () => {
  const { emulator } = await served();
  const used = new Set();
  const spy = new Proxy({}, { get: (_, name) => () => used.add(name) });
  for (const usage of Object.keys(ACTION_HELP).filter((text) => !text.includes('on|off')))
    runPanelAction(
      { panel: spy, faults: { drop() {} } } as never,
      usage.replace(/<\S+/g, '1').replace(/\[\S+/g, ''),
      'KEY',
    );
  assert.equal([...used].sort(), Object.keys(emulator.panel).sort());
});

test('list shows what was added, in columns or as JSON, with no password of a user', async () => {
  const input =
    'add-account ann\u001b SECRET SAMPLE-SPARE-LICENSE\nlist accounts\npause\nlist\nlist sessions\nlist x\nquit\n';
  const { stdout, stderr } = await run(['emulate'], { input });
  assert.match(stdout, /^ann\\u001b +active +basic +SAMPLE-SPARE-LICENSE$/m);
  assert.match(stdout, /^SAMPLE-PRO-LICENSE +paused +pro +30 days +-$/m);
  assert.match(stdout, /^none$/m);
  assert.match(stderr, 'list takes one of licenses, accounts');
  const { json } = await run(['emulate', '--json'], { input });
  assert.equal(
    json[2].accounts.map(({ login }) => login),
    ['sample-user', 'ann\u001b'],
  );
  assert.not.match(stdout + JSON.stringify(json), 'SECRET');
});

test('an action with the wrong words says how to type it', async () => {
  const { emulator } = await authorized();
  assert.throws(() => runPanelAction(emulator, 'extend', 'KEY'), /extend <days> \[key\]/);
  assert.throws(() => runPanelAction(emulator, 'extend long', 'KEY'), /must be a number/);
  assert.throws(() => runPanelAction(emulator, 'outage maybe', 'KEY'), /outage <on\|off>/);
  assert.throws(() => runPanelAction(emulator, 'drop all', 'KEY'), /Type it as: drop$/);
  assert.throws(() => runPanelAction(emulator, 'pause', undefined), /pause \[key\]/);
});

test.run();
