import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import { controlsOf } from '../element/gate-scene.js';
import { defer } from '../support/harness.js';
import { serving } from './serving.js';

const test = browserSuiteOf('an application in Chromium, seen by the inspect command');

async function reactExample(query = '') {
  const server = spawn(process.execPath, ['examples/react-gate/serve.mjs'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  defer(() => server.kill() && exited);
  const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), exited]);
  return test.visit(/http:\/\/127\.0\.0\.1:\d+\//.exec(line)[0] + query);
}

async function watch(url: string) {
  const page = await test.visit(url);
  return {
    page,
    says: (title: string) => page.locator('#headline').getByText(title, { exact: true }).waitFor(),
    lit: (chart: string, path: string) =>
      page.locator(`#${chart} .active[data-path="${path}"]`).waitFor({ state: 'attached' }),
  };
}

test("the React example's session is seen live, through a restart of the inspector and a reload", async () => {
  const inspector = await serving();
  const { page, says, lit } = await watch(inspector.url);
  await says('No session yet');
  const app = await reactExample(`?inspect=${inspector.url}`);
  const { press, fill } = controlsOf(app);
  const enter = (key: string) => fill('License key', key).then(() => press('Activate'));
  const panel = await test.visit(new URL('/panel', app.url()).href);
  const vendor = (name: string) => panel.getByLabel(name, { exact: true }).click();
  await says('Not entitled: nobody is signed in');

  await press('Use a license key');
  await enter('NO-SUCH-LICENSE');
  await says('Not entitled: the server does not know the key');
  assert.match(await page.textContent('#requests [aria-current]'), 'authorizeByLicense');
  await enter(sample.license);
  await says('Entitled');
  await lit('licensing', 'license.known.online');
  await lit('session', 'linked.connected.authorized');

  inspector.child.kill('SIGINT');
  await inspector.done;
  await vendor(`Pause ${sample.license}`);
  await app.getByLabel('Your notes').waitFor({ state: 'hidden' });
  await serving('--port', new URL(inspector.url).port);
  await says('Not entitled: the license is paused');
  await vendor(`Unpause ${sample.license}`);
  await says('Entitled');

  await vendor('Outage');
  await says('Entitled offline, for 3 days more');
  await app.reload();
  await page.locator('#sessions option:nth-child(2):checked').waitFor({ state: 'attached' });
  await says('Entitled offline, for 3 days more');
});

test('a tab that follows another says so', async () => {
  const { url } = await serving();
  const app = await reactExample(`?inspect=${url}`);
  const { press, fill } = controlsOf(app);
  await press('Use a license key');
  await fill('License key', sample.license);
  await press('Activate');
  await app.getByLabel('Your notes').waitFor();
  await app.evaluate(() => void open(location.href));
  const { page, says } = await watch(url);
  await page.selectOption('#sessions', { index: 1 });
  await page.locator('#connection', { hasText: 'Another tab is connected' }).waitFor();
  await says('Entitled');
  assert.equal(await page.locator('.tab .name').allTextContents(), ['licensing', 'session']);
});

test('a session in a worker is seen too', async () => {
  const { url } = await serving();
  const contents = `
    import { openSession } from 'blazeauth-session';
    import { connectInspector } from 'blazeauth-session/inspect';
    onmessage = ({ data }) => openSession({ ...data, inspect: connectInspector('${url}').inspect });`;
  const { outputFiles } = await build({ stdin: { contents, resolveDir: '.' }, bundle: true, write: false });
  const app = await reactExample();
  await app.evaluate(
    async ([source, license]) => {
      const { apiKey, options } = await (await fetch('/emulator.json')).json();
      window.worker = new Worker(URL.createObjectURL(new Blob([source])));
      window.worker.postMessage({ ...options, apiKey, clientId: 'a-worker', license });
    },
    [outputFiles[0].text, sample.license],
  );
  await (await watch(url)).says('Entitled');
});

test.run();
