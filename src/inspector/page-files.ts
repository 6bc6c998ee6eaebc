// The build runs this module and puts its result in its place (see rollup.config.mjs), so the package holds
// the finished page and needs neither esbuild nor these files. Only a run from source executes it.
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** What the inspector serves, by path. */
export type PageFiles = Readonly<Record<string, { readonly type: string; readonly body: string }>>;

function pathOf(file: string): string {
  return fileURLToPath(new URL(`page/${file}`, import.meta.url));
}

async function bundle(file: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [pathOf(file)],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  });
  return outputFiles.map(({ text }) => text).join('');
}

export async function pageFiles(): Promise<PageFiles> {
  return {
    '/': { type: 'text/html', body: await readFile(pathOf('index.html'), 'utf8') },
    '/page.js': { type: 'text/javascript', body: await bundle('main.ts') },
  };
}
