// Tabs of one origin in a real Chromium. Puppeteer drives it, since Playwright turns off the back-forward cache and
// shows every page as visible.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import { build } from 'esbuild';
import puppeteer from 'puppeteer-core';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { chromiumPath } from '../support/chromium.js';
import { defer, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';

/** A name for loopback that the browser does not take for a secure context. */
export const PLAIN_HOST = 'plain.test';

const refuse = (name) =>
  `Object.defineProperty(globalThis, '${name}', { get() { throw new DOMException('Denied.', 'SecurityError'); } });`;

/** Scripts that take a part of the browser's storage away before a page loads. */
export const FAULTS = {
  noLocalStorage: refuse('localStorage'),
  noIndexedDb: refuse('indexedDB'),
  fullLocalStorage: `Storage.prototype.setItem = () => { throw new DOMException('Full.', 'QuotaExceededError'); };`,
  brokenIndexedDb: `IDBFactory.prototype.open = () => {
    const request = { error: new DOMException('Internal error.', 'UnknownError') };
    setTimeout(() => request.onerror());
    return request;
  };`,
  silentIndexedDb: 'IDBFactory.prototype.open = () => ({});',
};

/** A suite whose pages have the exports of `source` as globals. A test fails if one of its pages throws. */
export function tabSuiteOf(title: string, source: string, resolveDir: string) {
  if (!chromiumPath) reportMissing('chromium');
  const { skip, after, run } = suite(title);
  const test = chromiumPath ? suiteOf(title, 240_000) : Object.assign(skip, { after, run });
  let browser, bundle, errors;
  test.after(() => browser?.close());

  /** A site in a profile of its own, with empty storage. */
  async function site({ host = '127.0.0.1', fault = '' } = {}) {
    bundle ??= await build({
      stdin: { contents: source, resolveDir },
      bundle: true,
      splitting: true,
      format: 'esm',
      outdir: 'out',
      write: false,
    });
    browser ??= await puppeteer.launch({
      executablePath: chromiumPath,
      args: [
        '--no-sandbox',
        '--disable-gpu',
        '--no-proxy-server',
        `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
      ],
    });
    const server = createServer(({ url }, response) => {
      const file = bundle.outputFiles.find(({ path }) => basename(path) === basename(url.split('?')[0]));
      response.setHeader('Content-Type', file ? 'text/javascript' : 'text/html');
      response.end(
        file?.text ??
          `<!doctype html><script type="module">import * as all from '/stdin.js'; Object.assign(window, all);</script>`,
      );
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    defer(() => server.close());
    const context = await browser.createBrowserContext();
    defer(() => context.close());
    const url = `http://${host}:${server.address().port}/`;

    async function open(ownFault = fault) {
      const tab = await context.newPage();
      tab.setDefaultTimeout(60_000);
      tab.on('pageerror', (error) => errors.push(error.stack));
      // tsx names the functions that a test hands to the page with this helper.
      await tab.evaluateOnNewDocument(`globalThis.__name = (target) => target; ${ownFault}`);
      await tab.goto(url);
      return tab;
    }
    async function openMany(count) {
      const tabs = [];
      while (tabs.length < count) tabs.push(await open());
      return tabs;
    }
    return { url, open, openMany };
  }

  const checked = (name, body) =>
    test(name, async () => {
      errors = [];
      await body();
      assert.equal(errors, []);
    });
  return Object.assign(checked, { site, run: test.run });
}

export const inEach = (tabs, work, ...args) => Promise.all(tabs.map((tab) => tab.evaluate(work, ...args)));

export const until = (tab, isReached, ...args) => tab.waitForFunction(isReached, { polling: 50 }, ...args);

/** Keeps the tab's thread busy, and then runs `work` in the same task. It resolves once the tab is busy. */
export async function keepBusy(tab, duration, work) {
  const started = new Promise((resolve) => tab.once('console', resolve));
  const done = tab.evaluate(`{
    console.log('busy');
    for (const end = performance.now() + ${duration}; performance.now() < end; );
    (${work})();
  }`);
  await started;
  return { done };
}

/** Erases what "Clear browsing data" does, while the page stays open. */
export async function eraseSiteData(tab) {
  const session = await tab.createCDPSession();
  await session.send('Storage.clearDataForOrigin', {
    origin: new URL(tab.url()).origin,
    storageTypes: 'all',
  });
}
