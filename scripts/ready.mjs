// Installs and builds whatever is missing or stale, so that each npm script works alone on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { BUILD_STAMP, sourceDigest } from './stamps.mjs';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled() {
  const { dependencies, devDependencies } = readJson('package.json');
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === packages[`node_modules/${name}`]?.version;
  });
}

function isBuilt() {
  return (
    existsSync('dist/esm/index.js') &&
    existsSync(BUILD_STAMP) &&
    readFileSync(BUILD_STAMP, 'utf8') === sourceDigest()
  );
}

/** Its output goes to stderr, which leaves stdout to the script that was asked for. */
function run(notice, command) {
  console.error(notice);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!isInstalled()) run('Installing…', 'npm ci --include=dev --ignore-scripts --no-audit --no-fund');
if (!isBuilt()) run('Building…', 'node scripts/build.mjs');
