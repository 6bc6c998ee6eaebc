import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { idle, defer, suiteOf } from '../support/harness.js';

const test = suiteOf('a ticket across processes', 180_000);

test('after each kill the next process has the same session, its pause, and ids of its own', async () => {
  const { emulator, identity } = await idle();
  const { license } = emulator.sample;
  const folder = mkdtempSync(join(tmpdir(), 'blazeauth-ticket-'));
  defer(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'ticket.json');

  async function start(value: string) {
    const options = JSON.stringify({ ...emulator.options, ...identity, license, timeout: 0 });
    const child = fork(new URL('ticket-holder.ts', import.meta.url), [path, options, value]);
    const exited = once(child, 'exit');
    const kill = () => (child.kill('SIGKILL'), exited);
    defer(kill);
    const hear = async () => (await Promise.race([once(child, 'message'), exited]))[0];
    return { report: await hear(), hear, kill };
  }

  const first = await start('first');
  assert.equal(first.report, { found: null, status: 'valid' });
  await first.kill();

  const second = await start('second');
  assert.equal(second.report, { found: 'first', status: 'valid' });
  emulator.panel.pauseLicense(license);
  assert.is(await second.hear(), 'LicensePaused');
  await second.kill();

  const third = await start('third');
  assert.equal(third.report, { found: 'second', status: 'paused' });

  assert.ok(emulator.packets().every(({ session, repeated }) => session === 1 && !repeated));
  const counts = (['initialize', 'authorizeByLicense', 'setSessionValue'] as const).map(emulator.runCount);
  assert.equal([counts, emulator.filter({ kind: 'lookup' }).length], [[1, 2, 3], 1]);
  assert.not.match(readFileSync(path, 'utf8'), license);
});

test.run();
