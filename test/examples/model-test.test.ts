import { execFile } from 'node:child_process';
import * as assert from 'uvu/assert';
import { licensingPaths } from '../../src/testing/index.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('examples/model-test', 240_000);

/** The names of the example's tests, by their outcome. It runs on the built package. */
function run(...bug) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      ['examples/model-test/run.mjs', ...bug],
      { maxBuffer: 1e8 },
      (error, output) => {
        const names = (word) =>
          [...output.matchAll(new RegExp(`^${word} \\d+ - (.*)`, 'gm'))].map(([, name]) => name);
        resolve({ code: error?.code ?? 0, passed: names('ok'), failed: names('not ok') });
      },
    );
  });
}

test('the editor passes every path', async () => {
  const { code, passed, failed } = await run();
  assert.equal([code, passed.length, failed], [0, licensingPaths().length + 1, []]);
});

const FIRST_FAILURES = {
  'no-listener': 'the user activates, the vendor pauses the license',
  'cached-answer': 'the user activates, the vendor pauses the license',
  'no-way-out': 'the user activates, the license expires, the user activates',
  'no-renewal': 'the user activates, the license expires, the vendor renews the license',
};

for (const [bug, story] of Object.entries(FIRST_FAILURES)) {
  test(`the planted bug ${bug} is caught, by its shortest story first`, async () => {
    const { code, failed } = await run(bug);
    assert.equal([code, failed[0]], [1, story]);
  });
}

test.run();
