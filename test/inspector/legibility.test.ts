import axe from 'axe-core';
import * as assert from 'uvu/assert';
import { device, reaches } from '../licensing/scene.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { authorized, rejection, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';
import { openPage } from './open-page.js';
import { inspecting } from './scene.js';

const test = suiteOf("the legibility of the inspector's page", 240_000);

const SMALL = { width: 1024, height: 700 };

let browser;
test.before(async () => void (browser = await launchChromium()));
test.after(() => browser.close());

const open = (url: string, options?) => openPage(browser, url, options);

/** Whatever on show is cut off, or has letters under 11 px. */
async function illegible(page) {
  const small = await page.$$eval('.chart text:visible', (texts) =>
    texts
      .filter((text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().d < 11)
      .map((text) => text.textContent),
  );
  const cut = await page.$$eval('html, #tabs, .tab, .frame, #headline, #requests button', (nodes) =>
    nodes
      .filter((node) => node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1)
      .map((node) => node.outerHTML.slice(0, 120)),
  );
  return [...small, ...cut];
}

/** Asks for the inner charts, and gives the id of each chart that has a tab. */
async function allCharts(page) {
  await page.check('#inner');
  const ids = await page.$$eval('.tab', (tabs) => tabs.map((tab) => tab.getAttribute('aria-controls')));
  assert.ok(ids.includes('session') && ids.includes('entitlement'), ids.join());
  return ids;
}

async function faint(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ runOnly: ['color-contrast'] }));
  return violations.flatMap(({ nodes }) => nodes.map(({ html, any }) => `${html}: ${any[0].message}`));
}

for (const [viewport, colorScheme] of [
  [SMALL, 'light'],
  [SMALL, 'dark'],
  [{ width: 1920, height: 1080 }, 'light'],
  [{ width: 1920, height: 1080 }, 'dark'],
]) {
  test(`at ${viewport.width} by ${viewport.height}, ${colorScheme}, every chart can be shown whole and legibly`, async () => {
    const { url, inspect } = await inspecting();
    const { emulator, activated, key } = await device({}, { inspect });
    const licensing = await activated();
    emulator.panel.pauseLicense(key);
    await reaches(licensing, { reason: 'paused' });
    // Two messages make the longest headline, which leaves the charts the least room.
    await rejection(licensing.activate('NO-SUCH-LICENSE'));
    const { page, see } = await open(url, { viewport, colorScheme });
    await see('#timeline li', 'activation.failed');
    assert.equal(await faint(page), []);
    for (const id of await allCharts(page)) {
      await page.click(`.tab[aria-controls="${id}"]`);
      assert.ok(await page.isVisible(`#${id} .chart`), id);
      assert.equal(await illegible(page), [], id);
    }
  });
}

test('a click or a key enlarges any chart, and Escape puts it back', async () => {
  const { url, inspect } = await inspecting();
  await authorized({}, { inspect });
  const { page, lit } = await open(url, { viewport: SMALL });
  await lit('entitlement', 'valid.vouched');
  for (const id of await allCharts(page)) {
    const tab = page.locator(`.tab[aria-controls="${id}"]`);
    const width = async () => (await page.locator(`#${id} .chart`).boundingBox()).width;
    const key = await tab.locator('kbd').textContent();
    await tab.click();
    const usual = await width();
    for (const enlarge of [() => page.click(`#${id} .chart`), () => page.keyboard.press(key)]) {
      await enlarge();
      assert.ok((await width()) > usual * 1.1, id);
      await page.keyboard.press('Escape');
      assert.is(await width(), usual, id);
    }
  }
});

test('an enlarged chart that is wider than the window shows its active state, and the arrow keys scroll it', async () => {
  const { url, inspect } = await inspecting();
  await authorized({}, { inspect });
  const { page, lit } = await open(url, { viewport: SMALL });
  await lit('session', 'linked.connected.authorized');
  const isInView = async (selector: string) => {
    const { x, width } = await page.locator(selector).boundingBox();
    return x >= 0 && x + width <= SMALL.width;
  };
  await page.click('#session .zoom');
  assert.equal(
    [await isInView('#session .leaf.active'), await isInView('#session [data-path="idle"]')],
    [true, false],
  );
  for (let count = 0; count < 3; count++) await page.keyboard.press('ArrowLeft');
  assert.ok(await isInView('#session [data-path="idle"]'));
});

if (chromiumPath) test.run();
else reportMissing('Chromium');
