// The recipes of docs/servers.md as they are printed, through the faults that the page says they survive or explain.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import * as assert from 'uvu/assert';
import { startEmulator } from '../../src/emulator/index.js';
import { createFolder } from '../package/folder.js';
import { root } from '../package/manifest.js';
import { samplesIn } from '../package/pages.js';
import { defer, suiteOf } from '../support/harness.js';

const test = suiteOf('the recipes for a CI job and a server', 120_000);
const [job, server] = samplesIn('ts').filter(({ page }) => page === 'docs/servers.md');

async function service() {
  const emulator = await startEmulator({ rateLimit: false });
  defer(() => emulator.close());
  const aim = { ...emulator.options, apiKey: emulator.apiKey, retry: { minDelay: 20, maxDelay: 100 } };

  /** Runs a recipe on a machine that has never run it. */
  function start({ code }, variables = {}) {
    const aimed = code.replace('  apiKey,\n', `...${JSON.stringify(aim)},`);
    assert.is.not(aimed, code);
    const env = { HOME: createFolder().path, LICENSE_KEY: emulator.sample.license, ...variables };
    const child = spawn(process.execPath, ['--input-type=module', '-e', aimed], { cwd: root, env });
    defer(() => child.kill());
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const done = once(child, 'close').then(([exitCode]) => `${exitCode}: ${output}`);
    /** Waits for a line that has not been waited for yet. */
    async function logs(pattern) {
      while (!pattern.test(output)) await once(child.stdout, 'data');
      output = output.slice(output.search(pattern) + 1);
    }
    return { done, logs };
  }
  return { emulator, start };
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

test('jobs on new machines share one key, and one that fails says why', async () => {
  const { emulator, start } = await service();
  for (const _ of ['first', 'second']) assert.is(await start(job).done, '0: {"export":true}\n');
  assert.match(await start(job, { LICENSE_KEY: '' }).done, /^1: .*license key/);
  emulator.panel.pauseLicense(emulator.sample.license);
  assert.match(await start(job).done, /^1: .*paused/);
  emulator.faults.failLookups(100);
  assert.match(await start(job).done, /^1: .*balancer/i);
});

test("the server's health check and log follow an outage at its start, a later one, and a pause", async () => {
  const { emulator, start } = await service();
  const { faults, panel, sample } = emulator;
  const port = await freePort();
  async function health() {
    const response = await fetch(`http://127.0.0.1:${port}/health`).catch(() => {});
    return response ? { code: response.status, ...(await response.json()) } : health();
  }

  let restore = faults.failLookups(100);
  const { logs } = start(server, { PORT: port });
  await logs(/"locked","reason":"offline".*balancer/i);
  const down = await health();
  assert.equal([down.code, down.reason, down.problem.kind], [503, 'offline', 'service']);

  restore();
  await logs(/"active".*"isOnline":true/);
  assert.is((await health()).code, 200);

  restore = faults.failLookups(100);
  faults.forgetSessions();
  await logs(/"active".*"isOnline":false,"offlineUntil":"2.*balancer/i);
  const offline = await health();
  assert.equal([offline.code, offline.isOnline], [200, false]);

  panel.pauseLicense(sample.license);
  restore();
  await logs(/"reason":"paused"/);
  const paused = await health();
  assert.equal([paused.code, paused.reason], [503, 'paused']);
});

test.run();
