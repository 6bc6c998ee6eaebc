import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild from 'rollup-plugin-esbuild';
import { tsImport } from 'tsx/esm/api';
import { jsdomSupport } from './scripts/jsdom-support.mjs';
import { requiredPackages } from './scripts/required-packages.mjs';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));
const manifest = JSON.parse(readFileSync(pathOf('package.json'), 'utf8'));

const everywhere = {
  index: 'src/index.ts',
  machines: 'machines/index.ts',
  socket: 'src/socket/index.ts',
  licensing: 'src/licensing/index.ts',
  react: 'src/react/index.ts',
  element: 'src/element/index.ts',
};
const nodeOnly = {
  node: 'src/node/index.ts',
  testing: 'src/testing/index.ts',
  inspect: 'src/inspector/index.ts',
};

/** Node has no tree shaking, and would parse all of valibot at every start. */
export const INLINED = ['valibot', 'json-bigint'];

const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
  (name) => !INLINED.includes(name),
);

const externals = {
  name: 'externals',
  resolveId: (id) =>
    id.startsWith('node:') || packages.some((name) => id === name || id.startsWith(`${name}/`))
      ? false
      : null,
};

/** With `storeAsString`, json-bigint's parser never uses bignumber.js, which is nine tenths of its size. */
const withoutBigNumber = {
  name: 'without-bignumber',
  resolveId: (id) => (id === 'bignumber.js' ? '\0bignumber' : null),
  load: (id) => (id === '\0bignumber' ? 'export default null;' : null),
};

/** A module such as `platform.ts` that passes on its namesake in `node/` gives a browser the one in `web/`. */
const webPlatform = {
  name: 'web-platform',
  resolveId: (id, importer) =>
    importer && id === `./node/${basename(importer, '.ts')}.js`
      ? join(dirname(importer), 'web', basename(importer))
      : null,
};

/** Builds the inspector's or the panel's page now, and leaves the result where the code that builds it was. */
const finishedPage = {
  name: 'finished-page',
  async load(id) {
    if (!id.startsWith(pathOf('src')) || !id.endsWith('page-files.ts')) return null;
    const { pageFiles } = await tsImport(pathToFileURL(id).href, import.meta.url);
    return `export const pageFiles = async () => (${JSON.stringify(await pageFiles())});`;
  },
};

/** Leaves ELK's scripts in one file for both Node builds, which is loaded when a page first asks for them. */
const packedLayoutFiles = {
  name: 'packed-layout-files',
  resolveId: (id) => (id === '#elk' ? false : null),
  load: (id) =>
    id === pathOf('src/inspector/layout-files.ts')
      ? "export const layoutFiles = async () => (await import('#elk')).default;"
      : null,
};

function build(input, output, ...plugins) {
  return {
    input,
    output,

    treeshake: { moduleSideEffects: false },
    plugins: [
      ...plugins,
      externals,
      finishedPage,
      packedLayoutFiles,
      withoutBigNumber,
      esbuild({ target: 'es2022' }),
      nodeResolve(),
      commonjs({ requireReturnsDefault: 'auto' }),
    ],
    onwarn(warning) {
      throw new Error(warning.message);
    },
  };
}

/** Where each part begins that an application can load without the others. */
const PARTS = {
  client: [everywhere.index],
  downloads: ['src/session/download/index.ts'],
  machines: [everywhere.machines],
  socket: [everywhere.socket],
  node: [nodeOnly.node],
  licensing: ['src/licensing/create-licensing.ts', 'src/licensing/record/store.ts'],
  // This imports XState, which /socket and /node do without.
  placeholders: ['machines/unprovided.ts'],
  // The views run where licensing itself does not, such as on the far side of a bridge.
  sentences: ['src/licensing/describe-licensing.ts'],
  react: [everywhere.react],
  element: [everywhere.element],
  bridge: ['src/licensing/bridge/connect-licensing.ts'],
  // The fake licensing shares this with the real one.
  fake: ['machines/licensing/end-of-key.ts'],
};
const VIEWS = ['sentences', 'react', 'element', 'bridge', 'fake'];

/**
 * Each file costs Node's start about a millisecond, so modules are grouped as coarsely as the parts allow. Rollup
 * places the rest, and gives what only `import()` and /machines reach, such as the link chart, a chunk of its own.
 */
function chunkOf(isIn, isForPages) {
  if (isIn('placeholders') && !isForPages) return 'unprovided';
  const views = VIEWS.filter(isIn);
  // A page pays for each byte, so there a file holds only modules that the same parts need.
  const users = [...views, ...['client', 'licensing'].filter(isIn)];
  if (isForPages && views.length > 0) return users.length > 1 || isIn('bridge') ? users.join('-') : undefined;
  if (isIn('client')) {
    if (isIn('licensing') || views.length > 0) return 'base';
    if (isIn('machines')) return 'charts';
    return isIn('socket') ? 'transport' : 'client';
  }
  if (views.length > 0) return users.length > 1 ? 'base' : undefined;
  if (!isIn('licensing')) return undefined;
  if (isIn('downloads')) return 'base';
  if (isIn('machines')) return 'licensing-chart';
  return isIn('node') ? 'client-id' : 'licensing-core';
}

function chunks(isForPages) {
  const entries = Object.values({ ...everywhere, ...nodeOnly }).map(pathOf);
  let modulesOf;
  return (id, { getModuleInfo }) => {
    modulesOf ??= Object.fromEntries(
      Object.entries(PARTS).map(([part, files]) => {
        const modules = new Set(files.map(pathOf));
        for (const module of modules)
          for (const next of getModuleInfo(module)?.importedIds ?? []) modules.add(next);
        return [part, modules];
      }),
    );
    // Two entry points share it, and a file of its own would slow each start.
    if (!isForPages && id === pathOf('src/base/aes-cipher.ts')) return 'client-id';
    return entries.includes(id) ? undefined : chunkOf((part) => modulesOf[part].has(id), isForPages);
  };
}

function into(folder, format, extension) {
  return {
    dir: `dist/${folder}`,
    format,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `chunks/[name].${extension}`,
    manualChunks: chunks(folder === 'browser'),
    onlyExplicitManualChunks: true,
    banner: ({ isEntry, name }) => (isEntry && name === 'react' ? "'use client';" : ''),
    generatedCode: 'es2015',
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    interop: 'auto',
  };
}

/** These use the server half of `ws`, and no application's start waits for them. */
const SERVERS = ['src/cli', 'src/emulator', 'src/inspector'];

export const browserBuild = build(
  { ...everywhere, inspect: 'src/inspector/browser.ts', testing: 'src/testing/browser.ts' },
  into('browser', 'es', 'js'),
  webPlatform,
);

export default [
  build(
    { ...everywhere, ...nodeOnly, cli: 'src/cli/main.ts' },
    into('esm', 'es', 'js'),
    requiredPackages((importer) => !SERVERS.some((folder) => importer.startsWith(pathOf(folder)))),
  ),
  // Test runners that transform CommonJS, such as Jest, cannot run import().
  build(
    { ...everywhere, ...nodeOnly },
    { ...into('cjs', 'cjs', 'cjs'), dynamicImportInCjs: false },
    jsdomSupport,
  ),
  browserBuild,
];
