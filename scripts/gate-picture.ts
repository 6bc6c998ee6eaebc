// Remakes docs/gate.png: the sign-up form, a lock in the dark theme, and the account panel.
// Run it with `node --import tsx scripts/gate-picture.ts [font file]`. The picture in the manual uses Inter.
import { readFileSync } from 'node:fs';
import { STATES, controlsOf, serveGate } from '../test/element/gate-scene.js';
import { launchChromium } from '../test/support/chromium.js';

const SHOTS = [
  ['signUp', 'light', '#f1f3f7'],
  ['pausedAccount', 'dark', '#12151c'],
  ['panelPro', 'light', '#f1f3f7'],
] as const;
const viewport = { width: 420, height: 560 };
const font = process.argv[2] && readFileSync(process.argv[2], 'base64');

await using browser = await launchChromium();
const url = await serveGate();
const images: string[] = [];

for (const [state, colorScheme, background] of SHOTS) {
  const page = await browser.newPage({ viewport, colorScheme, deviceScaleFactor: 1.5, bypassCSP: true });
  await page.addInitScript('globalThis.__name = (target) => target');
  await page.goto(url);
  await page.addStyleTag({
    content: `
      @font-face { font-family: given; font-weight: 100 900; src: url(data:font/ttf;base64,${font}) }
      html:root { background: ${background}; font-size: 15px; --blazeauth-font: given, system-ui }
      body { display: grid; align-content: center; height: 100vh; margin: 0 }
      main > h1, main > button { display: none }`,
  });
  await STATES[state]!(controlsOf(page));
  await page.mouse.click(1, 1);
  images.push((await page.screenshot()).toString('base64'));
}

const sheet = await browser.newPage({
  viewport: { width: viewport.width * 1.5 * SHOTS.length, height: viewport.height * 1.5 },
});
const row = images.map((image) => `<img src="data:image/png;base64,${image}">`).join('');
await sheet.setContent(`<body style="display: flex; margin: 0">${row}`);
await sheet.screenshot({ path: 'docs/gate.png' });
