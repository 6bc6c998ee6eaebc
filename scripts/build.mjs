// Builds dist/: the three bundles, the types for both module systems, and the inlined packages' licenses.
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { brotliCompressSync, constants } from 'node:zlib';
import { rollup } from 'rollup';
import { tsImport } from 'tsx/esm/api';
import configs, { INLINED } from '../rollup.config.mjs';
import { BUILD_STAMP, sourceDigest } from './stamps.mjs';

async function bundle() {
  for (const config of configs) {
    const result = await rollup(config);
    await result.write(config.output);
    await result.close();
  }
  chmodSync('dist/esm/cli.js', 0o755);
}

async function declareTypes() {
  const flags = [
    '--noEmit',
    'false',
    '--declaration',
    '--stripInternal',
    '--emitDeclarationOnly',
    '--outDir',
    'dist/types/esm',
  ];
  await promisify(execFile)(process.execPath, ['node_modules/typescript/bin/tsc', ...flags]).catch(
    (error) => {
      throw new Error(`tsc failed:\n${error.stdout}${error.stderr}`);
    },
  );
  cpSync('dist/types/esm', 'dist/types/cjs', { recursive: true });
  writeFileSync('dist/types/cjs/package.json', '{ "type": "commonjs" }\n');
}

function licenseOf(name) {
  const file = readdirSync(`node_modules/${name}`).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8').trim()}\n`;
}

const ELK_NOTICE = `dist/elk.cjs holds two unchanged scripts of elkjs ${JSON.parse(readFileSync('node_modules/elkjs/package.json', 'utf8')).version}, compressed with Brotli.
Only the inspector's page runs them. They are under the Eclipse Public License 2.0, and their source is at
https://github.com/kieler/elkjs and https://github.com/eclipse-elk/elk.`;

/** Compressed, ELK takes a third of the room in every installation. */
async function packLayoutFiles() {
  const { layoutFiles } = await tsImport('../src/inspector/layout-files.ts', import.meta.url);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
  const packed = brotliCompressSync(JSON.stringify(await layoutFiles()), { params }).toString('base64');
  writeFileSync(
    'dist/elk.cjs',
    `/*! ${ELK_NOTICE} */
const packed = '${packed}';
module.exports = JSON.parse(require('node:zlib').brotliDecompressSync(Buffer.from(packed, 'base64')));
`,
  );
}

const digest = sourceDigest();
rmSync('dist', { recursive: true, force: true });
await Promise.all([declareTypes(), bundle()]);
await packLayoutFiles();
writeFileSync(
  'dist/THIRD-PARTY-LICENSES.txt',
  [...INLINED.map(licenseOf), ELK_NOTICE, licenseOf('elkjs')].join('\n\n'),
);
writeFileSync(BUILD_STAMP, digest);
