import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import type { Folder } from '../package/folder.js';
import { lazy } from '../package/projects.js';
import { stageFor } from '../package/run-job.js';
import { DIALECTS, defer } from '../support/harness.js';
import { startDeadEnd, type Browser } from './browser.js';

const HTML =
  '<!doctype html><html lang="en"><meta charset="utf-8"><script type="module" src="/page.js"></script>';

/** The page's scripts by name, split as an application's bundler would split them. */
async function bundleIn(project: Folder) {
  const entry = join(project.path, 'page.js');
  cpSync(new URL('page.js', import.meta.url), entry);
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'page',
    write: false,
  });
  return new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
}

/** With `SCREENSHOTS` set to a folder, it saves there what the gate looked like. */
export function defineBrowserCases(browser: Browser, test, installed: () => Promise<Folder>) {
  const scripts = lazy(async () => bundleIn(await installed()));
  const opened = lazy(async () => browser.open((await startDeadEnd()).port));
  test.after(async () => {
    const tab = await opened();
    console.log(`REPORT: ${tab.version}`);
    await tab.close();
  });

  async function scene(dialect) {
    const [tab, files] = await Promise.all([opened(), scripts()]);
    const stage = await stageFor(dialect);
    const server = createServer(({ url }, response) => {
      const name = basename(url!);
      stage.actions.get(name)?.();
      if (name === 'setting') return response.end(JSON.stringify(stage.setting));
      response.setHeader('Content-Type', files.has(name) ? 'text/javascript' : 'text/html');
      response.end(files.get(name) ?? HTML);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    defer(() => server.close().closeAllConnections());
    defer(() => tab.visit('about:blank'));
    async function load() {
      await tab.visit(`http://127.0.0.1:${server.address().port}/`);
      // WebKit's driver may answer before a module has run.
      await tab.evaluate("import('/page.js').then(() => true)");
    }
    await load();
    return { ...stage, tab, load };
  }

  for (const dialect of DIALECTS) {
    test(`${dialect}: the main job`, async () => {
      const { emulator, setting, tab } = await scene(dialect);
      assert.equal(await tab.evaluate('app.mainJob()'), {
        hasLevel: true,
        motd: 'Hello from the emulator',
        refusal: 'status',
        hasPinged: true,
        resumed: false,
        downloaded: setting.checksum,
        streamed: setting.checksum,
        status: 'paused',
      });
      await emulator.waitFor({ kind: 'close', code: 1000, by: 'client' });
      assert.equal(await tab.evaluate('app.complaints'), []);
    });
  }

  test('the gate refuses a wrong key, opens for a typed one, remembers it, and follows the vendor', async () => {
    const { emulator, actions, tab, load } = await scene('flat');
    async function expectPart(part: string, text: RegExp) {
      assert.match(await tab.evaluate(`app.seen('${part}')`), text);
      assert.is(await tab.evaluate('app.isPaidPartShown()'), part === 'paid');
      const folder = process.env.SCREENSHOTS;
      if (folder)
        writeFileSync(join(folder, `${browser.name}-${part}.png`), await tab.screenshot(), 'base64');
    }
    async function submit(key: string) {
      await tab.evaluate('app.selectKeyField()');
      await tab.enter(key);
    }

    await tab.evaluate('app.showGate()');
    await expectPart('form', /key/i);
    await submit('NO-SUCH-KEY');
    await expectPart('error', /key/i);
    await submit(emulator.sample.license);
    await expectPart('paid', /The paid part/);
    assert.equal(await tab.evaluate('app.complaints'), []);

    await load();
    await tab.evaluate('app.showGate()');
    await expectPart('paid', /The paid part/);
    actions.get('pause')!();
    await expectPart('locked', /paused/i);
    actions.get('unpause')!();
    await expectPart('paid', /The paid part/);
    assert.equal(await tab.evaluate('app.complaints'), []);
  });
}
