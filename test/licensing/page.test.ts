import { once } from 'node:events';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { defer, DIALECTS, rejection } from '../support/harness.js';
import { DAY } from './scene.js';

const test = browserSuiteOf('Licensing in a page');

const { outputFiles } = await build({
  stdin: {
    contents:
      "import { openLicensing } from 'blazeauth-session/licensing'; Object.assign(globalThis, { openLicensing });",
    resolveDir: fileURLToPath(new URL('.', import.meta.url)),
  },
  bundle: true,
  splitting: true,
  format: 'esm',
  outdir: 'out',
  write: false,
});

/** An emulator, and a site whose page loads the engine as a file of its own. */
async function site(dialect = 'flat') {
  const emulator = await startEmulator({ dialect, rateLimit: false });
  defer(() => emulator.close());
  const engine = { isServed: true, requests: 0 };
  const server = createServer(({ url }, response) => {
    const name = basename(url.split('?')[0]);
    const file = outputFiles.find(({ path }) => basename(path) === name);
    if (name.startsWith('engine') && ++engine.requests && !engine.isServed) return response.destroy();
    response.setHeader('Content-Type', file ? 'text/javascript' : 'text/html');
    response.end(file?.text ?? '<!doctype html><script type="module" src="/stdin.js"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const common = {
    ...emulator.options,
    appName: 'app',
    apiKey: emulator.apiKey,
    offlineFor: DAY,
    retry: { minDelay: DAY },
  };

  /** Loads the page afresh, and gives the first status. */
  async function start(page, more = {}) {
    await page.goto(url);
    return page.evaluate(async (options) => (window.licensing = await openLicensing(options)).status, {
      ...common,
      ...more,
    });
  }

  const page = await test.visit(url);
  const activate = (tab = page) =>
    tab.evaluate(async (key) => (await licensing.activate(key)).status, emulator.sample.license);
  return { emulator, engine, page, start, activate, key: emulator.sample.license };
}

const reaches = (page, fields) =>
  page.waitForFunction(
    (wanted) => Object.entries(wanted).every(([name, value]) => licensing.getSnapshot()[name] === value),
    fields,
    { polling: 20 },
  );

for (const dialect of DIALECTS) {
  test(`${dialect}: an activation outlasts a reload offline, and a pause and an unpause need nothing`, async () => {
    const { emulator, page, start, activate, key } = await site(dialect);
    assert.equal([await start(page), await activate()], ['signedOut', 'active']);
    const restore = emulator.faults.failLookups(100);
    assert.is(await start(page), 'active');
    assert.is(await page.evaluate(async () => (await licensing.refresh()).isOnline), false);
    restore();
    await page.evaluate(() => dispatchEvent(new Event('online')));
    await reaches(page, { isOnline: true });
    emulator.panel.pauseLicense(key);
    await reaches(page, { reason: 'paused' });
    emulator.panel.unpauseLicense(key);
    await reaches(page, { status: 'active' });
  });
}

test('a locked page tries again when it is shown', async () => {
  const { emulator, page, start, activate, key } = await site();
  await start(page).then(() => activate());
  emulator.panel.pauseLicense(key);
  assert.is(await start(page, { offlineFor: 0 }), 'locked');
  emulator.panel.unpauseLicense(key);
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange', { bubbles: true })));
  await reaches(page, { status: 'active' });
});

test("tabs follow each other's activation and sign-out", async () => {
  const { page, start, activate, key } = await site();
  await start(page);
  const [other] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void open('/'))]);
  await other.waitForLoadState();
  await start(other);
  await activate();
  await reaches(other, { status: 'active', isOnline: true });
  await other.evaluate(() => licensing.signOut());
  await reaches(page, { status: 'signedOut' });
  const stored = await page.evaluate(() => ({ ...localStorage }));
  assert.equal(Object.keys(stored).sort(), ['blazeauth-client-id:app', 'blazeauth-license:app']);
  assert.not.match(JSON.stringify(stored), key);
});

test('with storage blocked, the error is reported and licensing goes on in memory', async () => {
  const { page, start, activate } = await site();
  await page.addInitScript(() => {
    const deny = () => {
      throw new DOMException('Access is denied.', 'SecurityError');
    };
    Object.defineProperty(window, 'localStorage', { get: deny });
    indexedDB.open = deny;
  });
  assert.equal([await start(page), await activate()], ['signedOut', 'active']);
  assert.match(
    await page.evaluate(
      () => new Promise((resolve) => licensing.on('error', ({ message }) => resolve(message))),
    ),
    'SecurityError',
  );
  assert.is(await page.evaluate(async () => (await licensing.refresh()).status), 'active');
});

test('the engine is fetched only when there is something to dial, and again if that failed', async () => {
  const { engine, page, start, activate } = await site();
  await start(page);
  assert.is(engine.requests, 0);
  await activate();
  assert.equal([await start(page, { recheckAfter: DAY }), engine.requests], ['active', 1]);
  engine.isServed = false;
  const isOnline = () => page.evaluate(async () => (await licensing.refresh()).isOnline);
  assert.equal([await isOnline(), await isOnline()], [false, false]);
  engine.isServed = true;
  assert.is(await isOnline(), true);
});

test('a worker that would lose its client id binds no license to it', async () => {
  const { emulator, page, key } = await site();
  const options = { ...emulator.options, appName: 'app', apiKey: emulator.apiKey };
  const refusal = await page.evaluate(
    (args) => {
      const code = `import '${location.origin}/stdin.js';
        Object.defineProperty(self, 'indexedDB', { value: undefined });
        const [options, key] = ${JSON.stringify(args)};
        (await openLicensing(options)).activate(key).catch(({ message }) => postMessage(message));`;
      const worker = new Worker(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })), {
        type: 'module',
      });
      return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    },
    [options, key],
  );
  assert.equal([/Give licensing a clientId/.test(refusal), emulator.received], [true, []]);
});

test("a bad value among the session's options is refused at once", async () => {
  const { page, start } = await site();
  await rejection(start(page, { heartbeat: { interval: -1 } }), { message: /options.heartbeat.interval/ });
  await rejection(start(page, { limits: { maxMessageBytes: 0 } }), { message: /limits.maxMessageBytes/ });
  await rejection(start(page, { proxy: 'http://127.0.0.1:1' }), { message: /Leave out tls and proxy/ });
});

test.run();
