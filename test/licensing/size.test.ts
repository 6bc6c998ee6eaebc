import * as assert from 'uvu/assert';
import { bundleForBrowser, gzippedSize } from '../../bench/browser-size.mjs';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('what a page loads before a returning user is unlocked');

test('openLicensing with all its dependencies is 44.5 kB at most, minified and gzipped', async () => {
  const { upFront, onDemand } = await bundleForBrowser({ 'blazeauth-session/licensing': 'openLicensing' });
  const size = gzippedSize(upFront);
  console.log(`REPORT: ${size} bytes up front for openLicensing`);
  assert.ok(size <= 44_500, `${size} bytes`);
  const dials = ({ text }) => text.includes('websocket_api_key');
  assert.equal([upFront.some(dials), onDemand.some(dials)], [false, true]);
});

test.run();
