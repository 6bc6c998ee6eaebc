import { cpSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join, relative } from 'node:path';
import { build } from 'esbuild';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { createConsumer } from './consumer.js';
import { browserEntryPoints, entryPoints, manifest, root } from './manifest.js';

const test = suiteOf('the packed package', 300_000);
const project = await createConsumer();

/** Text that only the emulator, the inspector or the command holds. */
const MARKS = { emulator: 'SAMPLE-PRO-LICENSE', inspector: 'service.register', command: 'commander' };

const CLIENTS = ['', '/licensing', '/react', '/element', '/node', '/socket'].map(
  (path) => manifest.name + path,
);

/** Which of those parts are in these files. */
function partsIn(files: string[]) {
  const texts = files.map((file) => readFileSync(join(project.path, file), 'utf8'));
  return Object.keys(MARKS).filter((part) => texts.some((text) => text.includes(MARKS[part])));
}

/** Bundles a program without shaking it, and gives the files that it can load, with what each imports. */
async function filesOf(contents: string, options = {}) {
  const { metafile } = await build({
    stdin: { contents, resolveDir: project.path },
    absWorkingDir: project.path,
    bundle: true,
    format: 'esm',
    platform: 'node',
    ignoreAnnotations: true,
    metafile: true,
    write: false,
    logLevel: 'silent',
    ...options,
  });
  delete metafile.inputs['<stdin>'];
  return metafile.inputs;
}

test('every entry point works by import and by require', async () => {
  cpSync(new URL('jobs/entry-points.mjs', import.meta.url), join(project.path, 'entry-points.mjs'));
  assert.match(
    await project.run(process.execPath, ['entry-points.mjs']),
    `${entryPoints.length} entry points work`,
  );
});

test('the command runs from where the manifest points', async () => {
  const version = await project.run(join(project.installed, manifest.bin[manifest.name]), ['--version']);
  assert.is(version.trim(), manifest.version);
});

test('publint has nothing to say, suggestions included', async () => {
  const { messages, pkg } = await publint({ pkgDir: project.installed, pack: false, strict: true });
  assert.equal(
    messages.map((message) => formatMessage(message, pkg, { color: false })),
    [],
  );
});

test('are-the-types-wrong finds no problem under any resolution', async () => {
  assert.match(
    await project.run(join(root, 'node_modules/.bin/attw'), [project.tarball]),
    /No problems found/,
  );
});

test('the client can load nothing of the emulator, the inspector or the command', async () => {
  for (const program of CLIENTS.flatMap((entry) => [`import '${entry}'`, `require('${entry}')`])) {
    assert.equal(partsIn(Object.keys(await filesOf(program))), [], program);
  }
  const command = relative(project.path, join(project.installed, manifest.bin[manifest.name]));
  const everything = await filesOf(`import './${command}'`);
  assert.equal(partsIn(Object.keys(everything)), Object.keys(MARKS), 'the marks still tell the parts apart');
});

test('bundled for Node, it shares one XState with the program and runs', async () => {
  project.write(
    'program.mjs',
    `import { Actor } from 'xstate';
     import { createSession } from 'blazeauth-session';
     console.log(createSession({ endpoint: 'ws://127.0.0.1:1' }).actor instanceof Actor);`,
  );
  // Given any conditions, esbuild drops `module`, and so resolves as Node does.
  for (const conditions of [undefined, []]) {
    const files = { entryPoints: ['program.mjs'], outfile: 'bundle.cjs', absWorkingDir: project.path };
    const { metafile } = await build({
      ...files,
      bundle: true,
      platform: 'node',
      conditions,
      metafile: true,
    });
    const isRequired = Object.keys(metafile.inputs).some((file) => file.endsWith('chunks/xstate.cjs'));
    assert.is(isRequired, conditions !== undefined);
    assert.match(await project.run(process.execPath, ['bundle.cjs']), /true/);
  }
});

const ways = { import: (entry) => `export * from '${entry}';`, require: (entry) => `require('${entry}');` };

for (const [way, load] of Object.entries(ways)) {
  test(`bundled for the browser by ${way}, it has no ws and no node: import`, async () => {
    const program = browserEntryPoints.map(load).join('');
    const files = await filesOf(program, { platform: 'browser', external: ['node:*', ...builtinModules] });
    const imports = Object.values(files).flatMap((file) => file.imports);
    const packages = new Set(
      Object.keys(files).map((file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)![1]),
    );
    assert.equal([...packages].sort(), ['@noble/hashes', 'blazeauth-session', 'react', 'xstate']);
    assert.equal(
      imports.filter(({ external, path }) => external && path !== '<runtime>'),
      [],
    );
  });
}

test.run();
