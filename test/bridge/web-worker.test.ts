import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { controlsOf } from '../element/gate-scene.js';
import { CLIENT_ID, defer } from '../support/harness.js';

const test = browserSuiteOf('the bridge, in Chromium');
const blankPage = test.pageRunning(new URL('page.js', import.meta.url));

test('the gate and the React bindings run on a licensing in a Web Worker, and lock when it dies', async () => {
  const emulator = await startEmulator({ rateLimit: false });
  defer(() => emulator.close());
  const { apiKey, sample, panel } = emulator;
  const entry = fileURLToPath(new URL('serving-worker.js', import.meta.url));
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, write: false });
  const { page, fill, press, shows } = controlsOf(await blankPage());
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 3_600_000);
  const options = { ...emulator.options, apiKey, appName: 'test', clientId: CLIENT_ID };
  await page.evaluate((args) => mount(...args), [outputFiles[0].text, options]);

  await fill('License key', sample.expiredLicense);
  await press('Activate');
  await shows('Your license has expired.');
  await fill('License key', sample.license);
  await press('Activate');
  await shows('Paid');
  panel.pauseLicense(sample.license);
  await shows('License paused');
  panel.unpauseLicense(sample.license);
  await shows('Paid');

  await Promise.all([page.workers()[0].waitForEvent('close'), page.evaluate(() => worker.terminate())]);
  await page.clock.runFor(14_000);
  await shows('This app was disconnected');
  assert.is(await page.getByText('Paid').count(), 0);
});

test('closing either port locks the far side with no wait, and the near side lets go', async () => {
  const page = await blankPage();
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 3_600_000);
  for (const end of ['port1', 'port2']) {
    const outcome = await page.evaluate(async (end) => {
      const channel = new MessageChannel();
      const near = scriptedLicensing({ status: 'active', levels: ['pro'] });
      const released = new Promise((resolve) => (near.listeners.delete = () => resolve('released')));
      serveLicensing(near, channel.port1);
      const far = connectLicensing(channel.port2);
      await new Promise((resolve) => far.subscribe(() => far.hasLevel('pro') && resolve()));
      const failure = far.refresh().catch((error) => error.code);
      channel[end].close();
      return [await failure, await released, far.getSnapshot().reason, far.hasLevel('pro')];
    }, end);
    assert.equal(outcome, ['closed', 'released', 'disconnected', false], end);
  }
});

test('silence locks the far side and fails its calls, and a late answer unlocks it', async () => {
  const page = await blankPage();
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 3_600_000);
  await page.evaluate(() => {
    globalThis.channel = new MessageChannel();
    globalThis.far = connectLicensing(channel.port1);
    globalThis.failure = far.refresh().catch((error) => error.code);
  });
  await page.clock.fastForward(9 * 3_600_000);
  assert.is(await page.evaluate(() => far.status), 'checking', 'a sleep is no silence');
  await page.clock.runFor(10_000);
  assert.equal(await page.evaluate(async () => [far.status, await failure]), ['locked', 'closed']);

  await page.evaluate(() => {
    const snapshot = { ...far.getSnapshot(), status: 'active', reason: null, levels: ['pro'] };
    channel.port2.postMessage({ protocol: 'blazeauth-licensing/1', type: 'snapshot', snapshot });
    return new Promise((resolve) => channel.port1.addEventListener('message', resolve));
  });
  assert.ok(await page.evaluate(() => far.hasLevel('pro')));
});

test.run();
