// What a browser loads before openSession can run: the entry and all that it imports statically.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

export const BROWSER_BUDGET = 35_000;

/** Minified and gzipped bytes, up front and on demand. */
export async function measureBrowserSize() {
  const root = fileURLToPath(new URL('..', import.meta.url));
  const { outputFiles, metafile } = await build({
    stdin: { contents: "export { openSession } from 'blazeauth-session';", resolveDir: root },
    absWorkingDir: root,
    outdir: 'out',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  const upFront = new Set(['out/stdin.js']);
  for (const name of upFront) {
    for (const { path, kind } of metafile.outputs[name].imports)
      if (kind === 'import-statement') upFront.add(path);
  }
  const sizes = { upFront: 0, onDemand: 0 };
  for (const { path, contents } of outputFiles) {
    const isUpFront = [...upFront].some((name) => path.replaceAll('\\', '/').endsWith(name));
    sizes[isUpFront ? 'upFront' : 'onDemand'] += gzipSync(contents, { level: 9 }).length;
  }
  return sizes;
}
