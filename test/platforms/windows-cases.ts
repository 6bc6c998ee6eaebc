import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import type { Folder } from '../package/folder.js';
import { manifest } from '../package/manifest.js';
import { lazy } from '../package/projects.js';
import { licensingJob, mainJob, stageFor } from '../package/run-job.js';
import { DIALECTS } from '../support/harness.js';
import { wine } from './wine.js';

const COMMAND = `node_modules/${manifest.name}/${manifest.bin[manifest.name]}`;

export function defineWindowsCases(test, installed: () => Promise<Folder>) {
  const booted = lazy(wine.boot);
  const node = async (...args: string[]) => (await booted()).runNode(await installed(), args);
  const launcher = async () => (await booted()).launcherOf(await installed());
  test.after(async () => (await booted()).shutDown());

  async function outputOf(...args: string[]) {
    const { code, stdout, stderr } = await node(...args);
    assert.is(code, 0, `${args.join(' ')} ended with ${code}\n${stdout}${stderr}`);
    return stdout;
  }

  test('it is Windows Node', async () => {
    const identity = await outputOf('-p', '[process.platform, process.version].join(" ")');
    assert.match(identity, /^win32 /);
    console.log(`REPORT: ${identity.trim()}, in Wine`);
  });

  for (const dialect of DIALECTS) {
    test(`${dialect}: the main job`, async () => {
      assert.is(await mainJob(await launcher(), dialect), dialect === 'flat' ? 'resumed' : 'started over');
    });
  }

  test('every entry point works by import and by require', async () => {
    assert.match(await outputOf('entry-points.mjs', './react'), 'entry points work');
  });

  test('licensing is remembered across starts, follows the vendor, starts offline and signs out', async () => {
    await licensingJob(await launcher());
  });

  test('the file cases', async () => {
    cpSync(
      new URL('../node/file-cases.mjs', import.meta.url),
      join((await installed()).path, 'file-cases.mjs'),
    );
    console.log(`REPORT: ${(await outputOf('file-cases.mjs')).trim().split('\n').at(-1)}`);
  });

  test('the command: the demo', async () => {
    assert.match(await outputOf(COMMAND, 'demo'), /Hello from the emulator[^]*resumed[^]*closed/);
  });

  test('the command: a check, a refusal, a variable and a download', async () => {
    const { emulator, setting } = await stageFor('flat');
    const project = await installed();
    // As Windows PowerShell saves it.
    project.write('key.txt', `\ufeff${emulator.sample.license}\r\n`);
    const aim = ['--balancer-url', emulator.balancerUrl, '--api-key', emulator.apiKey];
    const user = [...aim, '--license-file', 'key.txt'];
    assert.match(await outputOf(COMMAND, 'check', ...user), 'pro');
    assert.match(await outputOf(COMMAND, 'var', 'motd', ...user), 'Hello from the emulator');
    await outputOf(COMMAND, 'download', setting.file, '-o', '.\\Téléchargé 1.bin', ...user);
    const bytes = readFileSync(join(project.path, 'Téléchargé 1.bin'));
    assert.is(createHash('sha256').update(bytes).digest('hex'), setting.checksum);
    const refused = await node(COMMAND, 'check', ...aim, '--license', 'NO-SUCH-KEY');
    assert.equal([refused.code, /LicenseNotFound/.test(refused.stdout + refused.stderr)], [1, true]);
  });
}
