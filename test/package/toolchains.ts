// Test runners and other hosts, installed from the npm registry: node --import tsx test/package/toolchains.ts
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { packBuilt } from './consumer.js';
import { manifest } from './manifest.js';
import { NO_PHONING_HOME, lazy, projectWith } from './projects.js';

const test = suiteOf("the package in other people's toolchains", 1_200_000);

const tarball = lazy(packBuilt);
const ENTRIES = ['', '/node', '/socket', '/testing', '/licensing', '/element'].map(
  (path) => manifest.name + path,
);
const CASES = { node: 12, jsdom: 13 };

for (const version of ['29', '30']) {
  const installed = lazy(async () =>
    projectWith(await tarball(), `jest@${version}`, `jest-environment-jsdom@${version}`),
  );
  for (const environment of ['node', 'jsdom']) {
    test(`Jest ${version}, in its ${environment} environment`, async () => {
      const project = await installed();
      project.write(
        'cases.test.js',
        `const api = Object.assign({}, ...${JSON.stringify(ENTRIES)}.map((entry) => require(entry)));
         require('./runner-cases.cjs')({ test, expect, afterEach, timers: jest }, api);`,
      );
      const flags = ['--json', '--runInBand', '--testTimeout=60000', `--env=${environment}`];
      const report = await project.run(join(project.path, 'node_modules/.bin/jest'), flags);
      assert.is(JSON.parse(report).numPassedTests, CASES[environment]);
    });
  }
}

const withVitest = lazy(async () => projectWith(await tarball(), 'vitest@4', 'jsdom@26'));

for (const environment of ['node', 'jsdom']) {
  test(`Vitest 4, in its ${environment} environment`, async () => {
    const project = await withVitest();
    project.write(
      'cases.test.mjs',
      `import { createRequire } from 'node:module';
       import { afterEach, expect, test, vi } from 'vitest';
       const api = Object.assign({}, ${ENTRIES.map((entry) => `await import('${entry}')`)});
       createRequire(process.cwd() + '/')('./runner-cases.cjs')({ test, expect, afterEach, timers: vi }, api);`,
    );
    const flags = ['run', '--testTimeout=60000', '--hookTimeout=60000', `--environment=${environment}`];
    const output = await project.run(join(project.path, 'node_modules/.bin/vitest'), flags, {
      NO_COLOR: '1',
    });
    assert.match(output, `${CASES[environment]} passed (${CASES[environment]})`);
  });
}

test('Bun 1.3: the emulator closes after a session, and frees its port', async () => {
  const project = await projectWith(await tarball(), 'bun@1.3');
  project.write(
    'close.mjs',
    `import { openSession } from 'blazeauth-session';
     import { startEmulator } from 'blazeauth-session/testing';
     let port;
     for (const isShutDown of [true, false]) {
       const emulator = await startEmulator({ port });
       const { apiKey, options, sample } = emulator;
       const opening = { apiKey, clientId: 'test-device', license: sample.license, reconnect: false };
       const session = await openSession({ ...options, ...opening });
       await session.download(sample.file);
       if (isShutDown) await session.shutdown();
       await emulator.close();
       port = emulator.port;
     }
     console.log('closed under', Bun.version);`,
  );
  const bun = join(project.path, 'node_modules/.bin/bun');
  assert.match(await project.run(bun, ['--no-install', 'close.mjs'], NO_PHONING_HOME), 'closed under 1.3.');
});

test.run();
