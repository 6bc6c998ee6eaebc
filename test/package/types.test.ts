import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { createConsumer, typeErrors } from './consumer.js';
import { browserEntryPoints, entryPoints } from './manifest.js';

const test = suiteOf("the types in a user's project", 300_000);

const publicTypes = readFileSync(new URL('public-types.ts', import.meta.url), 'utf8');
const thorough = { skipLibCheck: false, declaration: true };

async function check(project, extension: string, entries: string[], options: object) {
  const files = [`public-types.${extension}`, `entries.${extension}`];
  project.write(files[0], publicTypes);
  project.write(
    files[1],
    entries.map((entry, index) => `export * as entry${index} from '${entry}';`).join('\n'),
  );
  assert.equal(await typeErrors(project, files, { ...thorough, ...options }), []);
}

const inNode = await createConsumer(['@types/node']);
const withoutDom = { types: ['node'], lib: ['ES2022'] };
const nodeEntries = entryPoints.filter((entry) => !/\/(react|element)$/.test(entry));

test('NodeNext, as an ES module, without the DOM', () => check(inNode, 'mts', nodeEntries, withoutDom));

test('Node16, as CommonJS', () => check(inNode, 'cts', nodeEntries, { ...withoutDom, module: 'Node16' }));

test('a bundler, in a browser project without @types/node', async () => {
  const options = { module: 'Preserve', moduleResolution: 'Bundler', lib: ['ES2022', 'DOM'] };
  await check(await createConsumer(['@types/react']), 'ts', browserEntryPoints, options);
});

test('a program that imports only /licensing can export its actor', async () => {
  inNode.write(
    'alone.mts',
    `import { createActor } from 'xstate';
     import { createLicensing, createLicensingMachine } from 'blazeauth-session/licensing';
     const options = { appName: 'my-app', apiKey: 'key' };
     export const actor = createActor(createLicensingMachine(options));
     export const session = createLicensing(options).session();`,
  );
  assert.equal(await typeErrors(inNode, ['alone.mts'], { ...thorough, ...withoutDom }), []);
});

// XState's own declarations fail under this flag, so here only their use is checked.
test('under exactOptionalPropertyTypes', () =>
  check(inNode, 'mts', nodeEntries, { ...withoutDom, exactOptionalPropertyTypes: true, skipLibCheck: true }));

test.run();
