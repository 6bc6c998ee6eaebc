import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { reportMissing } from '../support/requirement.js';
import { DIED_OF_SIGINT, hasTerminal, served, start, tempFile, tempFolder } from './command.js';

const test = suiteOf('the command in a terminal');

const terminal = true;
const hasColor = (text: string) =>
  text
    .split('\u001b')
    .slice(1)
    .some((sequence) => /^\[[\d;]*m/.test(sequence));

async function atPrompt(env = {}) {
  const { emulator, aim, sample } = await served();
  const running = start(['check', ...aim, '--login', sample.login], { terminal, env });
  await running.until(/Password for sample-user/);
  return { ...running, emulator, sample };
}

test('the prompt hides the password, and the result is in colour', async () => {
  const { type, done, sample } = await atPrompt();
  type(`${sample.password}\r`);
  const { code, stdout } = await done;
  assert.is(code, 0);
  assert.not.match(stdout, sample.password);
  assert.match(stdout, '\u001b[32mThe account is valid.');
  assert.ok(hasColor(stdout));
});

test('NO_COLOR holds for the prompt too', async () => {
  const { type, done, sample } = await atPrompt({ NO_COLOR: '1' });
  type(`${sample.password}\r`);
  const { code, stdout } = await done;
  assert.equal([code, hasColor(stdout)], [0, false]);
});

for (const [name, keys, expected] of [
  ['Ctrl-C', 'abc\u0003', DIED_OF_SIGINT],
  ['Ctrl-D', '\u0004', 2],
] as const) {
  test(`${name} at the prompt sends nothing and gives the cursor back`, async () => {
    const { type, done, emulator } = await atPrompt();
    type(keys);
    const { code, stdout } = await done;
    assert.equal([code, emulator.received], [expected, []]);
    assert.ok(stdout.lastIndexOf('[?25h') > stdout.lastIndexOf('[?25l'));
  });
}

test('doctor leaves time to object before it authorizes', async () => {
  const { emulator, licensed } = await served();
  const { until, type, done } = start(['doctor', ...licensed], { terminal });
  await until(/activates it[^]*Starting in/);
  type('\u0003');
  assert.equal([(await done).code, emulator.received], [DIED_OF_SIGINT, []]);
});

test('raw bytes are refused to a terminal', async () => {
  const { licensed } = await served();
  for (const args of [
    ['var', 'motd', '--raw'],
    ['download', 'update.bin', '-o', '-'],
  ]) {
    const { code, stdout } = await start([...args, ...licensed], { terminal }).done;
    assert.is(code, 2);
    assert.match(stdout, 'not a terminal');
  }
});

test('a download draws a bar, and erases it before the result', async () => {
  const { licensed } = await served();
  const path = join(tempFolder(), 'out.bin');
  const { stdout } = await start(['download', 'update.bin', '-o', path, ...licensed], { terminal }).done;
  assert.match(stdout, /█{20} 100% {2}300\.0 kB of 300\.0 kB[^\n]*\r.\[KSaved /);
});

test('the panel prompt takes actions until Ctrl-D', async () => {
  const { until, type, done } = start(['emulate'], { terminal });
  await until(/panel> /);
  type('pause\r');
  await until(/32mok[^]*panel> /);
  type('\u0004');
  assert.is((await done).code, 0);
});

test('--inspect opens a browser, and keeps the page up after the result', async () => {
  const { licensed } = await served();
  const opened = tempFile('');
  const browser = tempFile(`#!/bin/sh\nprintf %s "$1" > '${opened}'\n`);
  chmodSync(browser, 0o755);
  const { until, type, done } = start(['check', ...licensed, '--inspect'], {
    terminal,
    env: { BROWSER: browser },
  });
  await until(/is valid[^]*until Ctrl-C/);
  const [url] = await until(/http:\/\/127\.0\.0\.1:\d+\//);
  assert.is((await fetch(url)).status, 200);
  // The browser is detached, so there is no event to wait for.
  while (readFileSync(opened, 'utf8') === '') await sleep(20);
  assert.is(readFileSync(opened, 'utf8'), url);
  type('\u0003');
  assert.is((await done).code, DIED_OF_SIGINT);
});

if (hasTerminal) test.run();
else reportMissing('python3 with its pty module');
