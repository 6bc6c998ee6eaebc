import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { fileStore } from '../../src/licensing/node/file-store.js';
import { createConsumer } from '../package/consumer.js';
import { createFolder } from '../package/folder.js';
import { defer, DIALECTS, suiteOf } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';
import { DAY, eventually, HOUR } from './scene.js';

const test = suiteOf('Licensing from the packed package, in separate processes', 120_000);
const project = await createConsumer();
cpSync(new URL('app.mjs', import.meta.url), join(project.path, 'app.mjs'));

/** An emulator and a home folder. `run` gives an application's lines once it has exited by itself. */
async function computer(server = {}, common = {}) {
  const emulator = await startEmulator({ rateLimit: false, ...server });
  defer(() => emulator.close());
  const home = createFolder().path;
  const key = emulator.sample.license;

  function start(steps, options = {}, variables = {}) {
    const all = {
      ...emulator.options,
      appName: 'app',
      apiKey: emulator.apiKey,
      key,
      offlineFor: DAY,
      ...common,
      ...options,
    };
    const env = { ...process.env, HOME: home, APPDATA: home, XDG_CONFIG_HOME: home, ...variables };
    const child = spawn(process.execPath, ['app.mjs', JSON.stringify(all), ...steps.split(' ')], {
      cwd: project.path,
      env,
    });
    defer(() => child.kill());
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const lines = () => output.split('\n').slice(0, -1);
    const done = once(child, 'close').then(([code]) => (code ? [...lines(), `exit ${code}`] : lines()));
    async function printed(count) {
      while (lines().length < count) await once(child.stdout, 'data');
    }
    return { child, done, printed };
  }

  const recordPath = () =>
    join(
      home,
      readdirSync(home, { recursive: true }).find((name) => name.endsWith('license.json')),
    );
  return { emulator, home, key, start, recordPath, run: (...args) => start(...args).done };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: an activation, a restart with the service down, then a pause and an unpause`, async () => {
    const { emulator, key, start, run } = await computer(
      { dialect },
      { retry: { minDelay: 20, maxDelay: 50 } },
    );
    assert.equal(await run('look activate'), ['signedOut', 'active']);
    const restore = emulator.faults.failLookups(100);
    const app = start('refresh online locked active');
    await app.printed(1);
    restore();
    await app.printed(2);
    emulator.panel.pauseLicense(key);
    await app.printed(3);
    emulator.panel.unpauseLicense(key);
    assert.equal(await app.done, ['active', 'active', 'locked paused', 'active']);
  });

  test(`${dialect}: an awaited download or shutdown holds the process, and the session does not`, async () => {
    const { emulator, run } = await computer({ dialect });
    emulator.faults.delay(50);
    assert.equal(await run('activate download shutdown'), ['active', 'active', 'active']);
  });
}

test('a script that ends at once still stores the verdict of its check', async () => {
  const { emulator, key, run } = await computer();
  await run('activate');
  emulator.panel.blacklistLicense(key);
  assert.equal(await run('look'), ['active']);
  emulator.faults.failLookups(100);
  assert.equal(await run('look'), ['locked revoked']);
});

for (const [name, hang] of Object.entries({
  balancer: ({ faults }) => faults.failLookups('hang'),
  initialize: ({ faults }) => faults.hold('initialize'),
  authorization: ({ faults }) => faults.hold('authorizeByLicense'),
})) {
  test(`a hanging ${name} holds neither a script nor its close()`, async () => {
    const { emulator, run } = await computer({}, { timeout: DAY });
    await run('activate');
    hang(emulator);
    assert.equal(await Promise.all([run('look'), run('close')]), [['active'], ['checking']]);
  });
}

/** A port that neither accepts nor refuses, as behind a firewall: its owner is blocked and its backlog is full. */
async function silentPort() {
  const code = `const server = net.createServer().listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
    fs.writeSync(1, String(server.address().port));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  })`;
  const owner = spawn(process.execPath, ['-e', code]);
  const port = Number((await once(owner.stdout, 'data'))[0]);
  const fillers = [0, 1].map(() => connect(port, '127.0.0.1').on('error', () => {}));
  defer(() => (fillers.forEach((socket) => socket.destroy()), owner.kill('SIGKILL')));
  await Promise.all(fillers.map((socket) => once(socket, 'connect')));
  return port;
}

test('a connection that is never accepted holds no script, in a check or in a redial', async () => {
  const { emulator, start, run } = await computer({}, { timeout: DAY });
  const endpoint = `ws://127.0.0.1:${await silentPort()}/ws`;
  const app = start('activate redial');
  await app.printed(2);
  emulator.faults.failLookups({ status: 200, body: JSON.stringify({ endpoint, location: 'Nowhere' }) });
  emulator.faults.drop();
  assert.equal(await Promise.all([app.done, run('look')]), [['active', 'active'], ['active']]);
});

test('with no home folder, importing does nothing and licensing goes on in memory', async () => {
  const { run } = await computer();
  project.write(
    'homeless.cjs',
    "require('os').homedir = () => null.home; require('module').syncBuiltinESMExports();",
  );
  const variables = { HOME: '', APPDATA: '', XDG_CONFIG_HOME: '', NODE_OPTIONS: '--require ./homeless.cjs' };
  for (let round = 0; round < 2; round++) {
    assert.match(
      (await run('look activate', {}, variables)).join(),
      /^error: .*no home folder.*,signedOut,active$/,
    );
  }
});

test('two copies of the package share a record, errors and sealed values', async () => {
  const { emulator, key } = await computer();
  const options = {
    ...emulator.options,
    appName: 'app',
    apiKey: emulator.apiKey,
    clientId: 'device',
    offlineFor: DAY,
  };
  project.write(
    'copies.mjs',
    `import { createRequire } from 'node:module';
     import * as one from 'blazeauth-session/licensing';
     const require = createRequire(import.meta.url);
     const other = require('blazeauth-session/licensing');
     const rateLimit = require('blazeauth-session').createRateLimiter();
     const options = { ...${JSON.stringify(options)}, store: other.memoryStore(), rateLimit };
     const first = await one.openLicensing(options);
     console.log((await first.activate('NO-SUCH-KEY').catch((error) => error)) instanceof other.BlazeauthError);
     await first.activate('${key}');
     console.log(other.selectLicensing(first.actor.getSnapshot()).status, (await other.openLicensing(options)).status);`,
  );
  assert.is(await project.run(process.execPath, ['copies.mjs']), 'true\nactive active\n');
});

test('within recheckAfter a run sends nothing, and loads nothing that could', async () => {
  const { emulator, run } = await computer({}, { recheckAfter: HOUR });
  assert.not.equal((await run('activate modules'))[1], '0');
  await emulator.waitFor({ kind: 'close' });
  emulator.clearReceived();
  assert.equal(await run('modules close'), ['0', 'active', 'checking']);
  assert.equal(emulator.received, []);
});

test('processes that start together share one client id and one record, which only their user can read', async () => {
  const { emulator, run, recordPath } = await computer();
  const outputs = await Promise.all(Array.from({ length: 6 }, () => run('activate refresh')));
  assert.equal(outputs.flat(), Array(12).fill('active'));
  const folder = dirname(recordPath());
  assert.equal(readdirSync(folder).toSorted(), ['blazeauth-client-id', 'blazeauth-license.json']);
  if (process.platform !== 'win32') assert.is(statSync(recordPath()).mode & 0o777, 0o600);
  emulator.faults.failLookups(100);
  assert.equal(await run('look'), ['active']);
});

test('a process that is killed while it writes loses nothing, and its draft blocks nobody', async () => {
  const { emulator, start, run, recordPath } = await computer({}, { rateLimit: false });
  await run('activate');
  const folder = dirname(recordPath());
  const hasDraft = () => readdirSync(folder).some((name) => name.endsWith('.tmp'));
  while (!hasDraft()) {
    const { child, done } = start('churn');
    await eventually(hasDraft);
    child.kill('SIGKILL');
    await done;
  }
  const restore = emulator.faults.failLookups(100);
  assert.equal(await run('look'), ['active']);
  restore();
  assert.equal([await run('refresh'), hasDraft()], [['active'], false]);
});

test('writers that race lose no update', async () => {
  const { path } = createFolder();
  async function count() {
    const store = fileStore(() => join(path, 'record'));
    for (let added = 0; added < 10;) {
      const before = await store.load();
      if (await store.swap(before, String(Number(before) + 1))) added++;
    }
  }
  await Promise.all(Array.from({ length: 5 }, count));
  assert.is(readFileSync(join(path, 'record'), 'utf8'), '50');
});

test('a damaged record costs the user one activation, and not the client id', async () => {
  const { run, recordPath } = await computer();
  await run('activate');
  writeFileSync(recordPath(), '');
  assert.match((await run('look')).join(), /^error: The stored license is damaged.*,signedOut$/);
  assert.is(readFileSync(recordPath(), 'utf8'), '');
  assert.is((await run('activate')).at(-1), 'active');
});

test('with a home that cannot be written, each run activates under the same client id', async () => {
  const { home, run } = await computer();
  // Unlike a folder's mode, a file in its place stops root too.
  const file = join(home, 'file');
  writeFileSync(file, '');
  for (let round = 0; round < 2; round++) {
    const lines = await run('activate refresh', {}, { HOME: file, APPDATA: file, XDG_CONFIG_HOME: file });
    assert.match(lines.join(), /^error: .*,active,active$/);
  }
});

for (const how of ['typed', 'from configuration']) {
  test(`a key that was ${how} while the home could not be written still works once it can`, async () => {
    const { emulator, home, key, run } = await computer();
    const [step, options] = how === 'typed' ? ['activate', {}] : ['refresh', { license: key }];
    const file = join(home, 'file');
    writeFileSync(file, '');
    assert.is(
      (await run(step, options, { HOME: file, APPDATA: file, XDG_CONFIG_HOME: file })).at(-1),
      'active',
    );
    assert.equal([await run(step, options), await run('refresh', options)], [['active'], ['active']]);
    emulator.faults.failLookups(100);
    assert.equal(await run('look', options), ['active']);
  });
}

test('a record that cannot be read is reported, and the user can still activate', async () => {
  const { run, recordPath } = await computer();
  await run('activate');
  const path = recordPath();
  await fileStore(() => path).save('');
  mkdirSync(path);
  assert.match((await run('look activate')).join(), /^error: .*EISDIR.*,signedOut,.*active$/);
});

test('the proxy variables are followed unless the application says otherwise', async () => {
  const { run } = await computer();
  const proxy = await startProxy();
  defer(() => proxy.close());
  assert.equal(await run('activate', { proxy: false }, { HTTP_PROXY: proxy.url }), ['active']);
  assert.is(proxy.tunnels.length, 0);
  assert.equal(await run('activate', {}, { HTTP_PROXY: proxy.url }), ['active']);
  assert.ok(proxy.tunnels.length >= 2);
});

test.run();
