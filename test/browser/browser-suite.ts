import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { defer, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';

/** A suite that counts its tests as skipped. */
function skipping(title: string) {
  const { skip, after, run } = suite(title);
  return Object.assign(skip, { after, run });
}

/** A suite with one Chromium. A test fails if its page throws, or logs an error or a warning. */
export function browserSuiteOf(title: string) {
  if (!chromiumPath) reportMissing('chromium');
  const inner = chromiumPath ? suiteOf(title, 120_000) : skipping(title);
  let browser;
  let complaints: string[];
  inner.after(() => browser?.close());

  const test = (name: string, body: () => unknown) =>
    inner(name, async () => {
      complaints = [];
      await body();
      assert.equal(complaints, []);
    });

  async function visit(url: string) {
    const page = await (browser ??= await launchChromium()).newPage();
    defer(() => page.close());
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => complaints.push(error.stack));
    page.on('console', (message) => {
      // Chromium itself logs each failed connection.
      const isChromiums = /^(WebSocket connection to|Failed to load resource)/.test(message.text());
      if (/error|warning/.test(message.type()) && !isChromiums) complaints.push(message.text());
    });
    // tsx names the functions that a test hands to the page with this helper.
    await page.addInitScript('globalThis.__name = (target) => target');
    await page.goto(url);
    return page;
  }

  /** Opens a page that runs this module, bundled with the built package as a user's would be. */
  function pageRunning(entry: URL) {
    let bundle;
    return async () => {
      bundle ??= await build({
        entryPoints: [fileURLToPath(entry)],
        bundle: true,
        jsx: 'automatic',
        write: false,
      });
      const server = createServer(({ url }, response) => {
        if (url === '/main.js') response.end(bundle.outputFiles[0].text);
        else
          response.end(
            '<!doctype html><meta charset="utf-8"><div id="root"></div><script src="/main.js"></script>',
          );
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      defer(() => server.close());
      return visit(`http://127.0.0.1:${server.address().port}/`);
    };
  }

  return Object.assign(test, { visit, pageRunning, run: inner.run });
}
