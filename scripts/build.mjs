// Builds dist/: the three bundles, the types for both module systems, and the inlined packages' licenses.
import { execFile } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { rollup } from 'rollup';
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

const digest = sourceDigest();
rmSync('dist', { recursive: true, force: true });
await Promise.all([declareTypes(), bundle()]);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', INLINED.map(licenseOf).join('\n\n'));
writeFileSync(BUILD_STAMP, digest);
