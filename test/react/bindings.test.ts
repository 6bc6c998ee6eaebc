import { readFileSync } from 'node:fs';
import { createLicensing, memoryStore } from 'blazeauth-session/licensing';
import { Licensed, LicensingProvider } from 'blazeauth-session/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { defer } from '../support/harness.js';
import { App } from './app.js';

const test = browserSuiteOf('the React bindings, in strict mode');
const blankPage = test.pageRunning(new URL('page.js', import.meta.url));

const SERVER_HTML = '<output>checking</output><p>Wait</p>';

async function service() {
  const emulator = await startEmulator({ rateLimit: false });
  defer(() => emulator.close());
  const options = { ...emulator.options, apiKey: emulator.apiKey, appName: 'test', offlineFor: 3_600_000 };
  return { emulator, options };
}

async function activated() {
  const { emulator, options } = await service();
  const page = await blankPage();
  const shows = (text: string) => page.getByText(text, { exact: true }).waitFor();
  await page.evaluate((options) => render((globalThis.licensing = createLicensing(options))), options);
  await shows('Key form');
  await page.evaluate((key) => activate(key), emulator.sample.license);
  await shows('Paid');
  return { emulator, options, page, shows, texts: () => page.locator('output, p').allTextContents() };
}

test('a server render dials nothing and shows nothing paid, even where the server itself is licensed', async () => {
  const { emulator, options } = await service();
  const licensing = createLicensing({ ...options, clientId: 'a-server', store: memoryStore() });
  defer(() => licensing.close());
  assert.is(renderToString(createElement(App, { licensing })), SERVER_HTML);
  assert.equal([licensing.status, emulator.received], ['checking', []]);
  await licensing.activate(emulator.sample.license);
  assert.is(renderToString(createElement(App, { licensing })), SERVER_HTML);
});

test('a missing provider and a missing await are named', () => {
  assert.throws(() => renderToString(createElement(Licensed)), /need a <LicensingProvider>/);
  const provider = createElement(LicensingProvider, { licensing: Promise.resolve() });
  assert.throws(() => renderToString(provider), /needs a licensing from createLicensing/);
});

test('the entry point is marked as client code', () => {
  for (const file of ['esm/react.js', 'browser/react.js', 'cjs/react.cjs']) {
    assert.match(readFileSync(new URL(`../../dist/${file}`, import.meta.url), 'utf8'), /^'use client'/);
  }
});

test('the children follow an activation, a pause, another level and a sign-out', async () => {
  const { emulator, page, shows, texts } = await activated();
  assert.equal(await texts(), ['active pro', 'Paid', 'Any license']);
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);

  emulator.panel.pauseLicense(emulator.sample.license);
  await shows('Key form');
  assert.equal(await texts(), ['locked paused', 'Key form']);

  await page.evaluate((key) => activate(key), emulator.sample.spareLicense);
  await shows('Any license');
  assert.equal(await texts(), ['active', 'Key form', 'Any license']);

  await page.evaluate(() => signOut());
  await shows('signedOut');
  assert.equal(await texts(), ['signedOut', 'Key form']);
});

test('a returning user hydrates without a mismatch and never sees the key form', async () => {
  const { options, page, shows } = await activated();
  for (const isAlreadyActive of [false, true]) {
    await page.reload();
    await page.evaluate(
      async ([html, options, isAlreadyActive]) => {
        const licensing = createLicensing(options);
        licensing.subscribe(({ status }) => isAlreadyActive && status === 'active' && start());
        let start = () => ((start = () => {}), hydrate(html, licensing));
        if (isAlreadyActive) licensing.start();
        else start();
      },
      [SERVER_HTML, options, isAlreadyActive],
    );
    await shows('Paid');
    assert.equal(await page.evaluate(() => [...rendered]), ['Wait', 'Paid', 'Any license']);
  }
});

test('a hot reload may mount the tree again, or bring a new licensing', async () => {
  const { emulator, options, page, shows } = await activated();
  await page.evaluate(() => (unmount(), rendered.clear(), render(licensing)));
  await shows('Paid');
  assert.equal(await page.evaluate(() => [...rendered]), ['Paid', 'Any license']);
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);

  await page.evaluate((options) => render((globalThis.next = createLicensing(options))), options);
  await page.waitForFunction(() => next.getSnapshot().isOnline);
  await page.evaluate(() => licensing.close());
  await shows('Paid');
  assert.not.ok(await page.evaluate(() => rendered.has('Key form')));
  emulator.panel.pauseLicense(emulator.sample.license);
  await shows('locked paused');
});

test.run();
