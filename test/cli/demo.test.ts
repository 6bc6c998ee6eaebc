import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { run, start } from './command.js';

const test = suiteOf('the demo command');

const OPENING = ['balancerLookup', 'connecting', 'awaitingInit', 'initialized', 'authorized'];
const RECOVERY = { flat: ['resuming', 'authorized'], envelope: OPENING };

for (const [dialect, recovery] of Object.entries(RECOVERY)) {
  test(`${dialect}: the tour prints each state, survives the cut and exits 0`, async () => {
    const { code, stdout, stderr } = await run(['demo', '--dialect', dialect]);
    assert.equal([code, stderr], [0, '']);
    const statuses = [...stdout.matchAll(/^ +status +(.*?)(?:, allowed.*)?$/gm)].map(([, status]) => status);
    const [online, offline] = ['active: pro, online', 'active: pro, offline'];
    assert.equal(statuses, ['signedOut', online, offline, online, 'locked (paused)', online]);
    assert.match(stdout, "isOnline is false, and hasLevel('pro') is still true");
    const states = [...stdout.matchAll(/^ +state +(\w+)$/gm)].map(([, state]) => state);
    assert.equal(states, [...OPENING, 'backingOff', ...recovery, 'shuttingDown', 'closed']);
    assert.match(stdout, '"Hello from the emulator"');
    assert.match(stdout, /panel .*\n +entitlement +paused[^]*went false, then true/);
    assert.match(stdout, /300\.0 kB, verified/);
    assert.match(stdout, 'only a delay: {"export":true}');
  });
}

test('under --json every line is an object', async () => {
  const { json } = await run(['demo', '--json']);
  assert.equal(json.at(-1), { event: 'end', ok: true });
  assert.equal(
    json.filter(({ event }) => event === 'reconnected'),
    [{ event: 'reconnected', resumed: true }],
  );
});

test('--inspect serves the page during the tour, and Ctrl-C ends it quietly', async () => {
  const { child, until, done } = start(['demo', '--inspect']);
  const [url] = await until(/http:\/\/127\.0\.0\.1:\d+\/(?=\n)/, 'stderr');
  await until(/signedOut/);
  assert.is((await fetch(url)).status, 200);
  child.kill('SIGINT');
  const { signal, stderr } = await done;
  assert.equal([signal, stderr], ['SIGINT', `The inspector is at ${url}\n`]);
});

test.run();
