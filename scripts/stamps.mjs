// Tells whether dist/ was built from the present source.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Outside dist/, so that it is never packed. */
export const BUILD_STAMP = '.build-stamp';

const FOLDERS = ['machines', 'scripts', 'src'];
const FILES = ['package.json', 'package-lock.json', 'rollup.config.mjs', 'tsconfig.json'];

export function sourceDigest() {
  const inFolders = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of [...FILES, ...inFolders].sort()) {
    if (statSync(file, { throwIfNoEntry: false })?.isFile()) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}
