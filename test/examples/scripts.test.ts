import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('the examples for Node');

/** Its lines, once it has ended by itself, with no failure and no warning from XState. */
async function outputOf(example: string) {
  const args = ['--conditions=development', `examples/${example}/main.mjs`];
  const options = { cwd: new URL('../..', import.meta.url), timeout: 50_000 };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, options);
  assert.is(stderr, '');
  return stdout.trimEnd().split('\n');
}

test('the script is refused, signs in, downloads, outlives a cut link and hears a pause', async () => {
  assert.equal(await outputOf('node-script'), [
    'An old key is refused: LicenseExpired',
    'Pro features: on',
    'Message of the day: Hello from the emulator',
    'Downloaded and verified 300000 bytes',
    'Resumed the session',
    'A call outlives a cut link: 1 user online',
    'From the panel: LicensePaused',
    'Pro features: off',
  ]);
});

test('the parent machine follows its session from a wrong key to a disconnection', async () => {
  assert.equal(await outputOf('parent-machine'), [
    'signedOut',
    '> the user enters an expired key',
    'checking',
    'signedOut: LicenseExpired',
    '> the user enters a good key',
    'checking',
    'unlocked',
    'unlocked: Hello from the emulator',
    '> the vendor pauses the license',
    'locked: LicensePaused',
    '> the vendor unpauses it',
    'unlocked',
    'unlocked: Hello from the emulator',
    '> the vendor disconnects the user',
    'signedOut: closed',
  ]);
});

test('the parent machine follows licensing from a wrong key to a sign-out', async () => {
  assert.equal(await outputOf('parent-licensing'), [
    'the app starts -> askingForKey',
    'the user enters an old key -> askingForKey: LicenseExpired',
    'the user enters a good key -> editing',
    'Hello from the emulator',
    'the service goes down -> editing: service',
    'it comes back -> editing',
    'the vendor pauses the license -> locked: paused',
    'the user signs out -> askingForKey',
  ]);
});

test('the licensed tool is activated once, works offline, follows a pause, and downloads an update', async () => {
  const [signedOut, paused] = [/^Enter your license key/, /paused/];
  const expected = [
    signedOut,
    /not recognized/,
    /is active/,
    /^HELLO$/,
    paused,
    paused,
    /^HELLO$/,
    /1.0.0 is the newest/,
    /is active/,
    /1.10.0 is out/,
    /verified shout-1.10.0.bin, 300000 bytes/,
    signedOut,
  ];
  const answers = (await outputOf('licensed-cli')).filter((line) => !/^[$#]/.test(line));
  assert.is(answers.length, expected.length);
  expected.forEach((pattern, index) => assert.match(answers[index], pattern));
});

test.run();
