import * as assert from 'uvu/assert';
import { bundleForBrowser, gzippedSize } from '../../bench/browser-size.mjs';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('what a browser loads for openSession');

// A guard against a part that loads too early. docs/performance.md breaks today's size down.
const CEILING = 54_000;

test('it stays under its ceiling, minified and gzipped', async () => {
  const size = gzippedSize((await bundleForBrowser()).upFront);
  console.log(`REPORT: ${size} bytes up front`);
  assert.ok(size <= CEILING, `${size} bytes`);
});

test('downloads and SHA-256 wait until they are needed', async () => {
  const { upFront, onDemand } = await bundleForBrowser();
  // A reply field of the one, and the first word of the other's state.
  for (const mark of ['presigned_url', '1779033703']) {
    const hasMark = ({ text }) => text.includes(mark);
    assert.not.ok(upFront.some(hasMark), mark);
    assert.ok(onDemand.some(hasMark), mark);
  }
});

test('a download loads nothing of licensing', async () => {
  const { upFront, onDemand } = await bundleForBrowser();
  assert.not.ok([...upFront, ...onDemand].some(({ text }) => text.includes('server.vouched')));
});

test.run();
