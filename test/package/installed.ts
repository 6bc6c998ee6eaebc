// The checks that need the npm registry, and take minutes: node --import tsx test/package/installed.ts
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { createCertificate } from '../support/certificates.js';
import { CLIENT_ID, DIALECTS, defer, suiteOf } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';
import { createFolder } from './folder.js';
import { entryPoints, manifest, root } from './manifest.js';
import { NO_PHONING_HOME, QUIET, lazy, projectWith } from './projects.js';
import { launcherOf, licensingJob, mainJob } from './run-job.js';

const test = suiteOf('the package, installed as a user does', 1_200_000);

/** docs/platforms.md names these versions. */
const RUNTIMES = {
  node: { version: '26.10.0', args: [] },
  bun: { version: '1.5.0', args: ['--no-install'] },
  deno: {
    version: '2.9.6',
    args: ['run', '--allow-net=127.0.0.1', '--allow-env', '--allow-sys', '--cached-only'],
  },
};

/** A repository of the checkout's present files, since packing and installing both build in place. */
const repository = lazy(async () => {
  const copy = createFolder();
  const listed = await copy.run('git', [
    '-C',
    root,
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ]);
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy.path, file));
  }
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '--all'], [...author, 'commit', '--message=Copy']])
    await copy.run('git', args);
  return copy;
});

const fromTarball = lazy(async () => {
  const copy = await repository();
  await copy.run('npm', ['ci', '--ignore-scripts', ...QUIET]);
  await copy.run('npm', ['pack']);
  return projectWith(join(copy.path, `${manifest.name}-${manifest.version}.tgz`));
});
const fromGit = lazy(async () => projectWith(`git+${pathToFileURL((await repository()).path)}`));
const runtimes = lazy(() =>
  projectWith(...Object.entries(RUNTIMES).map(([name, { version }]) => `${name}@${version}`)),
);

for (const [source, installed] of Object.entries({ 'a tarball': fromTarball, 'a git URL': fromGit })) {
  test(`from ${source}, the demo runs`, async () => {
    const tour = await (await installed()).run('npx', ['--no', '--offline', manifest.name, 'demo']);
    assert.match(tour, /Hello from the emulator[^]*resumed[^]*closed/);
  });

  test(`from ${source}, every entry point but React's works by import and by require`, async () => {
    const project = await installed();
    const report = await project.run(process.execPath, ['entry-points.mjs', './react']);
    assert.match(report, `${entryPoints.length - 1} entry points work`);
  });

  test(`from ${source}, there is one xstate, and no source, build tool or React`, async () => {
    const { path } = await installed();
    const files = readdirSync(join(path, 'node_modules'), { recursive: true }) as string[];
    const unwanted = /^(typescript|rollup|esbuild|react|blazeauth-session\/(src|test|examples))$/;
    assert.equal(
      files.filter((file) => /(^|\/)xstate$/.test(file) || unwanted.test(file)),
      ['xstate'],
    );
  });
}

for (const dialect of DIALECTS) {
  const recovery = dialect === 'flat' ? 'resumed' : 'started over';

  test(`${dialect}: the main job runs under node ${process.versions.node}`, async () => {
    assert.is(await mainJob(launcherOf(await fromTarball(), process.execPath), dialect), recovery);
  });

  for (const [name, { version, args }] of Object.entries(RUNTIMES)) {
    test(`${dialect}: the main job runs under ${name} ${version}`, async () => {
      const tools = await runtimes();
      const program = join(tools.path, 'node_modules/.bin', name);
      assert.match(await tools.run(program, ['--version'], NO_PHONING_HOME), version);
      assert.is(await mainJob(launcherOf(await fromTarball(), program, args), dialect), recovery);
    });
  }
}

for (const [name, { version, args }] of Object.entries(RUNTIMES)) {
  test(`licensing is remembered under ${name} ${version}`, async () => {
    const program = join((await runtimes()).path, 'node_modules/.bin', name);
    const flags = name === 'deno' ? [...args, '--allow-read', '--allow-write'] : args;
    await licensingJob(launcherOf(await fromTarball(), program, flags));
  });

  test(`pins, the proxy and the plain socket work under ${name} ${version}`, async () => {
    const { key, cert, pin } = createCertificate();
    const [emulator, proxy] = await Promise.all([startEmulator({ tls: { key, cert } }), startProxy()]);
    defer(() => Promise.all([emulator.close(), proxy.close()]));
    const options = { ...emulator.options, apiKey: emulator.apiKey, clientId: CLIENT_ID };
    const setting = JSON.stringify({ options, endpoint: emulator.endpoint, ca: cert, pin, proxy: proxy.url });
    const program = join((await runtimes()).path, 'node_modules/.bin', name);
    await (await fromTarball()).run(program, [...args, 'trust-job.mjs', setting], NO_PHONING_HOME);
    // One lookup and two sockets, each through the proxy, and nothing from the refused attempts.
    const requests = emulator.filter(({ kind }) => kind === 'lookup' || kind === 'handshake');
    assert.equal([requests.length, proxy.tunnels.length], [3, 3]);
  });
}

test.run();
