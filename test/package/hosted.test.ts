import { cpSync } from 'node:fs';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { DIALECTS, suiteOf } from '../support/harness.js';
import { createConsumer } from './consumer.js';
import { entryPoints } from './manifest.js';
import { launcherOf, mainJob } from './run-job.js';

const test = suiteOf('the packed package, in the programs that host it', 300_000);
const project = await createConsumer();
cpSync(new URL('jobs', import.meta.url), project.path, { recursive: true });

const deedsOf = async (way: string, specifier: string) =>
  JSON.parse(await project.run(process.execPath, ['import-job.mjs', way, specifier]));

for (const way of ['import', 'require']) {
  test(`loading any entry point by ${way} does nothing, and needs no home folder`, async () => {
    for (const entry of entryPoints) assert.equal(await deedsOf(way, entry), [], entry);
  });
}

test('that check sees a module that does something', async () => {
  const deeds =
    "setTimeout(() => {}); globalThis.mark = 1; process.on('exit', () => {}); require('fs').existsSync('a');";
  project.write('busy.cjs', deeds);
  assert.equal(await deedsOf('require', './busy.cjs'), [
    'Timeout',
    'on(exit)',
    'existsSync(a)',
    'globalThis.mark',
  ]);
});

test('two copies share errors, sessions, events, a rate limiter and downloads', async () => {
  assert.match(await project.run(process.execPath, ['copies-job.mjs']), 'the copies mix');
});

/** docs/getting-started.md gives this banner. */
const BANNER = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

test('an ES module bundle for Node runs once ws is given a require', async () => {
  const bundle = (banner: string) =>
    build({
      absWorkingDir: project.path,
      entryPoints: ['main-job.mjs'],
      outfile: 'bundled/main-job.mjs',
      bundle: true,
      platform: 'node',
      format: 'esm',
      banner: { js: banner },
    });
  await bundle('');
  const failure = await project
    .run(process.execPath, ['bundled/main-job.mjs'])
    .catch((error) => error.message);
  assert.match(failure, 'Dynamic require of');
  await bundle(BANNER);
  const launch = launcherOf({ ...project, path: `${project.path}/bundled` }, process.execPath);
  for (const dialect of DIALECTS) assert.match(await mainJob(launch, dialect), /resumed|started over/);
});

test.run();
