// Remakes docs/inspector.png: a session that lost its link and has just resumed.
// Run it with `node --import tsx scripts/screenshot.ts [file] [light|dark]`.
import { setTimeout as pause } from 'node:timers/promises';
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
await pause(1500);
faults.dropNext('setSessionValue');
await session.setSessionValue('theme', 'dark');
hurry();
const release = faults.hold('getVariable');
const reply = session.getVariable(sample.variable);

const colorScheme = scheme === 'dark' ? 'dark' : 'light';
const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, colorScheme });
page.on('pageerror', (error) => console.error(error));
await page.goto(url);
await page.locator('#requests .flying', { hasText: 'getVariable' }).waitFor();
await page.screenshot({ path });
release();
await reply;
