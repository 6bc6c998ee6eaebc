// Remakes docs/inspector.png: an activated user whose link has broken, and who goes on within the allowance.
// Run it with `node --import tsx scripts/screenshot.ts [file] [light|dark]`.
import { startEmulator } from '../src/emulator/index.js';
import { startInspector } from '../src/inspector/index.js';
import { memoryStore, openLicensing } from '../src/licensing/index.js';
import { launchChromium } from '../test/support/chromium.js';

const [path = 'docs/inspector.png', scheme] = process.argv.slice(2);

await using emulator = await startEmulator();
await using inspector = await startInspector();
await using browser = await launchChromium();
const { apiKey, options, sample, faults } = emulator;
const { inspect, url } = inspector;

// As on a real network, replies take a while.
faults.delay(40);
await using licensing = await openLicensing({
  ...options,
  appName: 'my-app',
  apiKey,
  clientId: 'my-pc',
  store: memoryStore(),
  offlineFor: 3 * 86_400_000,
  // The session stays in `backingOff` for the picture.
  reconnect: { minDelay: 60_000, maxDelay: 60_000 },
  inspect,
});
await licensing.activate(sample.license);
await (await licensing.session()).getVariable(sample.variable);

const colorScheme = scheme === 'dark' ? 'dark' : 'light';
const page = await browser.newPage({
  viewport: { width: 1100, height: 690 },
  colorScheme,
});
page.on('pageerror', (error) => console.error(error));
await page.goto(url);

faults.drop();
await page.locator('#timeline li', { hasText: 'offline.waiting' }).waitFor();
await page.screenshot({ path });
