import * as assert from 'uvu/assert';
import { defer } from '../support/harness.js';

/** Opens the page. The test fails if it throws, breaks its own policy or asks another server for anything. */
export async function openPage(browser, url: string, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  page.setDefaultTimeout(100_000);
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && troubles.push(message.text()),
  );
  page.on('request', (request) => request.url().startsWith(url) || troubles.push(request.url()));
  defer(async () => {
    await page.close();
    assert.equal(troubles, []);
  });
  await page.goto(url);
  const see = (selector: string, hasText?: string | RegExp) =>
    page.locator(selector, { hasText }).first().waitFor({ state: 'attached' });
  return {
    page,
    see,
    texts: (selector: string) => page.locator(selector).allTextContents(),
    pick: (hasText: string) => page.locator('#timeline li', { hasText }).last().click(),
    /** Waits for that state to light, and checks that it is the only one of its chart. */
    async lit(chart: string, path: string) {
      await see(`#${chart} .active[data-path="${path}"]`);
      assert.is(await page.locator(`#${chart} .leaf.active`).count(), 1);
    },
  };
}
