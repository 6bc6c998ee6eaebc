// What a browser loads before some of our exports can run: their entries and all that those import statically.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/**
 * The minified files with their source maps, split into those that load up front and those that load on demand.
 * `imports` gives the names to take from each entry point. React is the page's own, and is not counted.
 */
export async function bundleForBrowser(imports = { 'blazeauth-session': 'openSession' }) {
  const contents = Object.entries(imports)
    .map(([entry, names]) => `export { ${names} } from ${JSON.stringify(entry)};`)
    .join('\n');
  const root = fileURLToPath(new URL('..', import.meta.url));
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    external: ['react'],
    absWorkingDir: root,
    outdir: 'out',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
    sourcemap: 'external',
    nodePaths: [join(root, 'node_modules')],
  });
  const upFront = new Set(['out/stdin.js']);
  for (const name of upFront) {
    for (const { path, kind } of metafile.outputs[name]?.imports ?? [])
      if (kind === 'import-statement') upFront.add(path);
  }
  const files = { upFront: [], onDemand: [] };
  for (const { path, text } of outputFiles.filter((file) => file.path.endsWith('.js'))) {
    const { text: map } = outputFiles.find((file) => file.path === `${path}.map`);
    const isUpFront = [...upFront].some((name) => path.replaceAll('\\', '/').endsWith(`/${name}`));
    files[isUpFront ? 'upFront' : 'onDemand'].push({ text, map });
  }
  return files;
}

export function gzippedSize(files) {
  return files.reduce((sum, { text }) => sum + gzipSync(text, { level: 9 }).length, 0);
}
