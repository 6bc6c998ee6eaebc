import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('what a user interface loads');

for (const [entry, names, ceiling] of [
  ['react', '*', 2300],
  ['element', '*', 33_000],
  ['licensing', '{ connectLicensing }', 2800],
  ['licensing', '{ describeLicensing }', 4200],
  ['testing', '*', 3500],
]) {
  test(`${names} from /${entry} brings no engine, and at most ${ceiling} bytes, minified and gzipped`, async () => {
    const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
    const { outputFiles } = await build({
      stdin: { contents: `export ${names} from 'blazeauth-session/${entry}';`, resolveDir },
      external: ['react'],
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
    });
    const { text } = outputFiles[0];
    const size = gzipSync(text, { level: 9 }).length;
    console.log(`REPORT: ${names} from /${entry}: ${size} bytes`);
    assert.not.ok(/WebSocket/.test(text));
    assert.is(/xstate/.test(text), entry === 'element', 'only the gate runs a chart');
    assert.ok(size <= ceiling, `${size} bytes`);
  });
}

test.run();
