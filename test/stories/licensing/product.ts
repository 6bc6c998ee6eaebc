import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';

// Licensing imports its engine on demand. That takes real time, of which the sockets show nothing, so the stories
// run a bundle, in which an import is only a promise. The wiretap needs `ws` to stay outside it.
const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL('../../../src/licensing/index.ts', import.meta.url))],
  bundle: true,
  write: false,
  platform: 'node',
  format: 'cjs',
  external: ['ws'],
});
const module = { exports: {} };
compileFunction(outputFiles[0].text, ['module', 'require'], { filename: 'licensing-bundle.cjs' })(
  module,
  createRequire(import.meta.url),
);

export const { createLicensing } = module.exports;
