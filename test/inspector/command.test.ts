import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import { connectInspector } from '../../src/inspector/index.js';
import { run, tempFile, tempFolder } from '../cli/command.js';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { authorized, defer, nextEvent, suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';
import { openPage } from './open-page.js';
import { viewerOf } from './scene.js';
import { serving } from './serving.js';

const test = suiteOf('blazeauth-session inspect', 180_000);

const VERSION_1 = 'test/inspector/recording-v1.json';

function isLetIn(url: string, origin?: string) {
  const socket = new WebSocket(`${url}intake`, { origin });
  defer(() => socket.terminate());
  return new Promise((resolve) => socket.on('open', () => resolve(true)).on('error', () => resolve(false)));
}

test('it says how to connect, names a refused origin once, and waits until it is stopped', async () => {
  const { url, until, child, done } = await serving(
    '--app-origin',
    'https://a.example',
    '--app-origin',
    'app://b',
  );
  assert.not(await isLetIn(url, 'https://c.example'));
  assert.not(await isLetIn(url, 'https://c.example'));
  assert.ok(await isLetIn(url, 'https://a.example'));
  assert.ok(await isLetIn(url, 'app://b'));
  await until(/app:\/\/b connected/, 'stderr');
  child.kill('SIGINT');
  const { signal, stdout, stderr } = await done;
  assert.is(signal, 'SIGINT');
  assert.match(stdout, `connectInspector('${url}')`);
  assert.is(stderr.match(/add --app-origin https:\/\/c\.example$/gm).length, 1);
});

test('a file that is no recording, and a wrong origin, are usage errors', async () => {
  for (const [args, cause] of [
    [['package.json'], 'Cannot open package.json: it is not a recording'],
    [['no-such-file.json'], 'it does not exist'],
    [['--app-origin', '*'], '--app-origin must be an origin'],
  ]) {
    const { code, stderr } = await run(['inspect', '--port', '0', ...args]);
    assert.is(code, 2);
    assert.match(stderr, cause);
  }
});

test('a recording that Windows saved again opens, and no application can add to it', async () => {
  const text = readFileSync(VERSION_1, 'utf8');
  const { url } = await serving(tempFile(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')));
  const [{ file }] = await (await viewerOf(url)).read();
  assert.equal(file, JSON.parse(text));
  assert.not(await isLetIn(url));
});

if (!chromiumPath) reportMissing('Chromium');
else {
  test('a recording saved from the page opens to the same timeline, and can be stepped through', async () => {
    const browser = await launchChromium();
    defer(() => browser.close());
    const { url } = await serving();
    const { inspect, close } = connectInspector(url);
    defer(close);
    const { session, emulator } = await authorized({}, { inspect });
    emulator.faults.dropNext('getVariable');
    await session.getVariable(emulator.sample.variable);
    await Promise.all([
      nextEvent(session, 'entitlement'),
      emulator.panel.pauseLicense(emulator.sample.license),
    ]);
    await close();
    const live = await openPage(browser, url);
    await live.see('#mode', 'Stopped');
    const [download] = await Promise.all([live.page.waitForEvent('download'), live.page.click('#save')]);
    const path = join(tempFolder(), download.suggestedFilename());
    await download.saveAs(path);

    const saved = await openPage(browser, (await serving(path)).url);
    await saved.see('#mode', download.suggestedFilename());
    for (const part of ['#timeline li', '#headline', '#connection', '#requests li', '#trail'])
      assert.equal(await saved.texts(part), await live.texts(part), part);
    assert.equal(await saved.texts('#headline strong'), ['Not entitled: the license is paused']);
    await saved.pick('after backoff');
    await saved.lit('session', 'linked.resuming');
    await saved.see('#headline', 'Entitled offline');
  });
}

test.run();
