// The build runs this module and puts its result in its place (see rollup.config.mjs).
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { PageFiles } from '../../inspector/page-files.js';

const pathOf = (file: string): string => fileURLToPath(new URL(`page/${file}`, import.meta.url));

/** What the panel serves, by path. */
export async function pageFiles(): Promise<PageFiles> {
  const entryPoints = [pathOf('main.ts'), pathOf('styles/page.css')];
  const options = { bundle: true, minify: true, target: 'es2022', outdir: 'unwritten' };
  const { outputFiles } = await build({ entryPoints, ...options, write: false });
  const [script, styles] = outputFiles.map(({ text }) => text) as [string, string];
  return {
    '/': { type: 'text/html', body: readFileSync(pathOf('index.html'), 'utf8') },
    '/page.css': { type: 'text/css', body: styles },
    '/page.js': { type: 'text/javascript', body: script },
  };
}
