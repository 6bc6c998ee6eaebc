// Remakes docs/inspector.png: a session that lost its link in the middle of a call, and is resuming.
// Run it with `node --import tsx scripts/screenshot.ts [file] [light|dark]`.
import { startEmulator } from '../src/emulator/index.js';
import { openSession } from '../src/index.js';
import { startInspector } from '../src/inspector/index.js';
import { launchChromium } from '../test/support/chromium.js';

const [path = 'docs/inspector.png', scheme] = process.argv.slice(2);

await using emulator = await startEmulator();
await using inspector = await startInspector();
await using browser = await launchChromium();
const { apiKey, options, sample, faults } = emulator;
const { inspect, url } = inspector;

// As on a real network, replies take a while.
const hurry = faults.delay(40);
await using session = await openSession({
  ...options,
  apiKey,
  clientId: 'my-pc',
  license: sample.license,
  inspect,
});
await session.download(sample.file);

const colorScheme = scheme === 'dark' ? 'dark' : 'light';
const page = await browser.newPage({ viewport: { width: 1360, height: 850 }, colorScheme });
page.on('pageerror', (error) => console.error(error));
await page.goto(url);

hurry();
// No reply comes, so the session stays in `resuming` for the picture.
const release = faults.delay(5000);
faults.dropNext('getVariable');
const reply = session.getVariable(sample.variable);
await page.locator('#timeline .out', { hasText: 'sent again' }).waitFor();
await page.screenshot({ path });
release();
await reply;
