import { execFile } from 'node:child_process';
import { cpSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { DAY, HOUR } from '../licensing/scene.js';
import { createConsumer } from '../package/consumer.js';
import { createFolder } from '../package/folder.js';
import { defer, suiteOf } from '../support/harness.js';

const test = suiteOf('copies on disk, from the packed package', 120_000);
const project = await createConsumer();
cpSync(new URL('app.mjs', import.meta.url), join(project.path, 'app.mjs'));

const NAME = '../../NUL: a\\name';

async function computer() {
  const emulator = await startEmulator({ rateLimit: false, variables: { [NAME]: 'old' } });
  defer(() => emulator.close());
  const home = createFolder().path;
  const common = {
    ...emulator.options,
    appName: 'app',
    apiKey: emulator.apiKey,
    offlineFor: DAY,
    recheckAfter: HOUR,
  };

  async function run(steps, options = {}) {
    const all = JSON.stringify({ ...common, key: emulator.sample.license, name: NAME, ...options });
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      ['app.mjs', all, ...steps.split(' ')],
      {
        cwd: project.path,
        env: { HOME: home, XDG_CONFIG_HOME: home },
        timeout: 100_000,
      },
    );
    return (stdout + stderr).trimEnd().split('\n');
  }
  return { emulator, home, folder: join(home, 'app', 'blazeauth-copies'), run };
}

test('copies outlast an exit at once, are private, and are read without loading the engine', async () => {
  const { emulator, home, folder, run } = await computer();
  assert.equal(await run('activate variable file engine exit'), ['active', 'old', '300000', 'true']);
  assert.equal(readdirSync(home), ['app']);
  assert.equal(
    [folder, ...readdirSync(folder).map((name) => join(folder, name))].map(
      (path) => statSync(path).mode & 0o777,
    ),
    [0o700, 0o600, 0o600],
  );
  assert.equal(await run('variable file engine', { later: HOUR / 2 }), ['old', '300000', 'false']);
  emulator.faults.failLookups(100);
  assert.equal(await run('variable file', { later: 2 * HOUR }), ['old', '300000']);
});

test('a script that ends without close() still refreshes an old copy', async () => {
  const { emulator, run } = await computer();
  await run('activate variable');
  emulator.panel.setVariable(NAME, 'new');
  assert.equal(await run('variable', { later: 2 * HOUR }), ['old']);
  assert.equal(await run('variable engine', { later: 2 * HOUR }), ['new', 'false']);
});

test('a sign-out erases the folder, and a start erases what a killed process left', async () => {
  const { home, folder, run } = await computer();
  await run('activate variable file');
  cpSync(folder, join(home, 'saved'), { recursive: true });
  await run('signOut exit');
  assert.equal(readdirSync(folder), []);

  cpSync(join(home, 'saved'), folder, { recursive: true });
  writeFileSync(join(folder, `${readdirSync(folder)[0]}.99999-draft.tmp`), 'half');
  assert.equal(await run('status'), ['signedOut']);
  assert.equal(readdirSync(folder), []);
});

test('processes that read together leave one whole copy of each name', async () => {
  const { emulator, folder, run } = await computer();
  await run('activate');
  const outputs = await Promise.all([1, 2, 3].map(() => run('file variable')));
  assert.equal(outputs, Array(3).fill(['300000', 'old']));
  assert.is(readdirSync(folder).length, 2);
  emulator.faults.failLookups(100);
  assert.equal(await run('file variable'), ['300000', 'old']);
});

test('cache can name a folder, whose other files stay; one that cannot be made costs only the copy', async () => {
  const { home, run } = await computer();
  const cache = join(home, 'my', 'cache');
  await run('activate variable', { cache });
  writeFileSync(join(cache, 'mine.txt'), '');
  assert.is(readdirSync(cache).length, 2);
  await run('signOut', { cache });
  assert.equal(readdirSync(cache), ['mine.txt']);

  rmSync(cache, { recursive: true });
  writeFileSync(cache, '');
  const [status, error, value] = await run('activate variable', { cache });
  assert.equal([status, value], ['active', 'old']);
  assert.match(error, /cache of variables and files failed \(ENOTDIR\)/);
});

test.run();
