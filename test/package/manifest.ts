import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Every specifier that the package offers, such as `blazeauth-session/node`. */
export const entryPoints: string[] = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => manifest.name + path.slice(1));

/** Those that a page may import. */
export const browserEntryPoints = entryPoints.filter(
  (entry) => manifest.exports[entry.replace(manifest.name, '.')].import.browser,
);
