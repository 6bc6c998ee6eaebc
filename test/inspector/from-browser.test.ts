import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { sample } from '../../src/emulator/data/sample.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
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
  const press = (name: string) => app.getByRole('button', { name }).click();
  const enter = (key: string) =>
    app
      .getByLabel('License key')
      .fill(key)
      .then(() => press('Activate'));
  await says('Not entitled: nobody is signed in');

  await enter('NO-SUCH-LICENSE');
  await says('Not entitled: the server does not know the key');
  assert.match(await page.textContent('#requests [aria-current]'), 'authorizeByLicense');
  await enter(sample.license);
  await says('Entitled');
  await lit('licensing', 'license.known.online');
  await lit('session', 'linked.connected.authorized');

  inspector.child.kill('SIGINT');
  await inspector.done;
  await press('Pause the pro key');
  await app.getByLabel('Your notes').waitFor({ state: 'hidden' });
  await serving('--port', new URL(inspector.url).port);
  await says('Not entitled: the license is paused');
  await press('Unpause it');
  await says('Entitled');

  await Promise.all([app.waitForResponse(/\/panel\//), press('Take the service down')]);
  await app.reload();
  await page.locator('#sessions option').nth(1).waitFor({ state: 'attached' });
  await says('Entitled offline, for 3 days more');
});

test('a session in a worker is seen too', async () => {
  const { url } = await serving();
  const contents = `
    import { openSession } from 'blazeauth-session';
    import { connectInspector } from 'blazeauth-session/inspect';
    onmessage = ({ data }) => openSession({ ...data, inspect: connectInspector('${url}').inspect });`;
  const { outputFiles } = await build({ stdin: { contents, resolveDir: '.' }, bundle: true, write: false });
  const app = await reactExample();
  await app.evaluate(async (source) => {
    const { apiKey, options, sample } = await (await fetch('/emulator.json')).json();
    window.worker = new Worker(URL.createObjectURL(new Blob([source])));
    window.worker.postMessage({ ...options, apiKey, clientId: 'a-worker', license: sample.license });
  }, outputFiles[0].text);
  await (await watch(url)).says('Entitled');
});

test.run();
