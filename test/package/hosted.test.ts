import { cpSync } from 'node:fs';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { DIALECTS, suiteOf } from '../support/harness.js';
import { createConsumer } from './consumer.js';
import { entryPoints } from './manifest.js';
import { launcherOf, licensingJob, mainJob, stageFor } from './run-job.js';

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

test('with no home folder, licensing lets a user in, keeps one client id, and says why it cannot save', async () => {
  const { emulator, setting } = await stageFor('flat');
  project.write(
    'homeless.cjs',
    `require('node:os').homedir = () => { throw new Error('There is no home folder'); };
     const { license, clientId, ...options } = ${JSON.stringify(setting.options)};
     require('blazeauth-session/licensing').openLicensing({ ...options, appName: 'test-app' }).then(async (licensing) => {
       licensing.on('error', (error) => console.log(error.message));
       console.log((await licensing.activate(license)).status);
     });`,
  );
  for (let start = 0; start < 2; start++) {
    const printed = await project.run(process.execPath, ['homeless.cjs'], {
      XDG_CONFIG_HOME: '',
      APPDATA: '',
    });
    assert.match(printed, /no home folder[^]*^active$/m);
  }
  assert.is(new Set(emulator.packets('initialize').map(({ fields }) => fields.client_id)).size, 1);
});

test('two copies share errors, sessions, events, a rate limiter, downloads and licensing', async () => {
  assert.match(await project.run(process.execPath, ['copies-job.mjs']), 'the copies mix');
});

/** docs/platforms.md gives this banner. */
const BANNER = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

test('an ES module bundle for Node runs once ws is given a require', async () => {
  const bundle = (banner: string) =>
    build({
      absWorkingDir: project.path,
      entryPoints: ['main-job.mjs', 'licensing-job.mjs'],
      outdir: 'bundled',
      outExtension: { '.js': '.mjs' },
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
  await licensingJob(launch);
});

for (const external of [['ws'], ['ws', 'xstate']]) {
  test(`an ES module bundle for Node runs with ${external.join(' and ')} external`, async () => {
    const outdir = `without-${external.join('-')}`;
    const { metafile } = await build({
      absWorkingDir: project.path,
      entryPoints: ['main-job.mjs', 'licensing-job.mjs'],
      outdir,
      outExtension: { '.js': '.mjs' },
      bundle: true,
      platform: 'node',
      format: 'esm',
      external,
      metafile: true,
    });
    const isBundled = (name) =>
      Object.keys(metafile.inputs).some((file) => file.includes(`node_modules/${name}/`));
    assert.equal(
      ['ws', 'xstate'].filter((name) => !isBundled(name)),
      external,
    );
    const launch = launcherOf({ ...project, path: `${project.path}/${outdir}` }, process.execPath);
    assert.match(await mainJob(launch, 'flat'), /resumed/);
    await licensingJob(launch);
  });
}

test.run();
