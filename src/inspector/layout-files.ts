// The build runs this module and packs its result into dist/elk.cjs (see scripts/build.mjs), so the package
// does not depend on elkjs. Only a run from source executes it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { PageFiles } from './page-files.js';

/** The scripts of the layout library. The page asks for them when it meets a chart that it has no drawing of. */
export async function layoutFiles(): Promise<PageFiles> {
  const script = (name: string): PageFiles[string] => ({
    type: 'text/javascript',
    body: readFileSync(createRequire(import.meta.url).resolve(`elkjs/lib/${name}`), 'utf8'),
  });
  return { '/elk/api.js': script('elk-api.js'), '/elk/worker.js': script('elk-worker.min.js') };
}
