import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { charts } from '../../scripts/charts/charts.js';
import { defer, suiteOf } from '../support/harness.js';
import { inspecting } from './scene.js';

const test = suiteOf('the inspector as it is built');

const PATHS = ['', 'page.js', 'page.css', 'elk/api.js', 'elk/worker.js'];

/** Runs a script where there is only the built code and what it needs at run time: no source, esbuild or ELK. */
async function runInstalled(script: string, ...flags: string[]) {
  const cwd = mkdtempSync(join(tmpdir(), 'inspector-'));
  defer(() => rmSync(cwd, { recursive: true }));
  const copy = (from: string, to = from) =>
    cpSync(from, join(cwd, to), { recursive: true, dereference: true });
  for (const path of ['package.json', 'dist/esm', 'dist/cjs', 'dist/elk.cjs'])
    copy(path, `node_modules/blazeauth-session/${path}`);
  for (const name of ['ws', 'xstate', 'proxy-from-env']) copy(`node_modules/${name}`);
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, '-e', script], {
    cwd,
    maxBuffer: 2 ** 24,
  });
  return JSON.parse(stdout);
}

for (const [way, loading] of [
  ['import', "await import('blazeauth-session/inspect')"],
  ['require', "require('blazeauth-session/inspect')"],
]) {
  test(`by ${way} it serves the same page as the source, and lets the process end once closed`, async () => {
    const served = await runInstalled(`(async () => {
      const { url, close } = await (${loading}).startInspector();
      const files = ${JSON.stringify(PATHS)}.map(async (path) => (await fetch(url + path)).text());
      console.log(JSON.stringify(await Promise.all(files)));
      await close();
    })()`);
    const { url } = await inspecting();
    assert.equal(served, await Promise.all(PATHS.map(async (path) => (await fetch(url + path)).text())));
    assert.is(new Set(served[0].match(/data-chart="\w+"/g)).size, charts.length);
  });
}

test("XState's development build, which has no snapshot to give while an actor is made, does not trip it", async () => {
  const script = `(async () => {
    const { createActor, createMachine } = require('xstate');
    const { inspect, close } = await require('blazeauth-session/inspect').startInspector();
    const machine = createMachine({ initial: 'first', states: { first: { always: 'second' }, second: {} } });
    console.log(JSON.stringify(createActor(machine, { inspect }).start().getSnapshot().value));
    await close();
  })()`;
  assert.is(await runInstalled(script, '--conditions=development'), 'second');
});

test.run();
