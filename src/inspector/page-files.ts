// The build runs this module and puts its result in its place (see rollup.config.mjs), so the package holds
// the finished page and needs neither esbuild nor these files. Only a run from source executes it.
import { readFileSync, readdirSync } from 'node:fs';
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
  const read = (file: string): string => readFileSync(pathOf(file), 'utf8');
  const charts = readdirSync(pathOf('charts')).sort();
  const html = read('index.html').replace('<!-- charts -->', () =>
    charts.map((file) => read(`charts/${file}`)).join(''),
  );
  return {
    '/': { type: 'text/html', body: html },
    '/page.css': { type: 'text/css', body: await bundle('styles/page.css') },
    '/page.js': { type: 'text/javascript', body: await bundle('main.ts') },
  };
}
