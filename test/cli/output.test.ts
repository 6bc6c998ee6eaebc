import { closeSync, existsSync, openSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { defer, suiteOf } from '../support/harness.js';
import { run, served, start } from './command.js';

const test = suiteOf('what reaches a pipe');

const HOSTILE = 'a\u001b]0;title\u0007\u009b2J\r\u202e\u007fz';
const ESCAPED = String.raw`a\u001b]0;title\u0007\u009b2J\u000d\u202e\u007fz`;
const isTame = (text: string) => !/[\p{Cc}\u202e]/u.test(text.replaceAll('\n', ''));

test('var prints the content as it is, and needs a license only if it is protected', async () => {
  const content = 'Grüße 👩‍💻\r\n\tsecond line';
  const { aim, licensed } = await served({
    variables: { motd: content, rules: { content: '', protected: true } },
  });
  const { code, stdout, stderr } = await run(['var', 'motd', ...aim]);
  assert.equal([code, stdout, stderr], [0, `${content}\n`, '']);
  const refused = await run(['var', 'rules', ...aim]);
  assert.is(refused.code, 1);
  assert.match(refused.stderr, '--license or --login');
  assert.equal((await run(['var', 'rules', ...licensed, '--json'])).json, [
    { ok: true, name: 'rules', content: '' },
  ]);
});

test('var escapes control characters and says so, while --json and --raw keep the content', async () => {
  const { aim } = await served({ variables: { motd: HOSTILE } });
  const { stdout, stderr } = await run(['var', 'motd', ...aim]);
  assert.is(stdout, `${ESCAPED}\n`);
  assert.match(stderr, '--raw');
  const asJson = await run(['var', 'motd', ...aim, '--json']);
  assert.ok(isTame(asJson.stdout));
  assert.is(asJson.json[0].content, HOSTILE);
  assert.is((await run(['var', 'motd', ...aim, '--raw'])).stdout, HOSTILE);
});

test('no field, event or close reason from a server gets a control character or a line of its own', async () => {
  const text = `${HOSTILE}\nforged`;
  const { emulator, aim } = await served({
    app: { name: text, version: text },
    licenses: [{ key: 'KEY-0001', levels: [text], comment: text }],
  });
  const flags = [...aim, '--license', 'KEY-0001', '--client-id', 'my-pc'];
  const check = await run(['check', ...flags]);
  const watching = start(['watch', ...flags]);
  await watching.until(/Listening/, 'stderr');
  emulator.panel.setVersion(text);
  emulator.faults.close(4100, text);
  const watch = await watching.done;
  for (const printed of [check.stdout, watch.stdout, watch.stderr]) {
    assert.match(printed, 'forged');
    assert.not.match(printed, /^forged/m);
    assert.ok(isTame(printed), printed);
  }
});

test('FORCE_COLOR colours a pipe, unless NO_COLOR is set', async () => {
  const { licensed } = await served();
  assert.not(isTame((await run(['check', ...licensed], { env: { FORCE_COLOR: '1' } })).stdout));
  assert.ok(isTame((await run(['check', ...licensed], { env: { FORCE_COLOR: '1', NO_COLOR: '1' } })).stdout));
});

test('a large result arrives whole', async () => {
  const content = 'x'.repeat(3_000_000);
  const { aim } = await served({ variables: { big: content } });
  assert.is((await run(['var', 'big', ...aim])).stdout.length, content.length + 1);
});

test('a closed pipe ends watch quietly and in order', async () => {
  const { emulator, licensed } = await served();
  const { child, until, done } = start(['watch', ...licensed]);
  const [notice] = await until(/Listening.*\n/, 'stderr');
  child.stdout!.destroy();
  emulator.panel.setVersion('2');
  const { code, stderr } = await done;
  assert.equal([code, stderr], [141, notice]);
  assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
});

test('a verdict stands when both pipes are closed', async () => {
  const { licensed } = await served();
  for (const [flags, expected] of [
    [[], 0],
    [['--level', 'gold'], 1],
    [['--license', 'UNKNOWN', '--json'], 1],
  ] as const) {
    const { child, done } = start(['check', ...licensed, ...flags]);
    child.stdout!.destroy();
    child.stderr!.destroy();
    assert.is((await done).code, expected);
  }
});

if (existsSync('/dev/full')) {
  test('a result that could not be written is no success', async () => {
    const { aim } = await served();
    const stdout = openSync('/dev/full', 'w');
    defer(() => closeSync(stdout));
    const { code, stderr } = await run(['var', 'motd', ...aim], { stdout });
    assert.equal([code, stderr], [2, 'error: Cannot write to standard output (ENOSPC).\n']);
  });
}

test.run();
