import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { served, start } from './command.js';

const test = suiteOf('the watch command');

test('it prints events as they come, outlives a cut link, and exits 1 when the panel ends it', async () => {
  const { emulator, sample, licensed } = await served();
  const { until, done } = start(['watch', ...licensed, '--json']);
  await until(/Listening/, 'stderr');
  emulator.panel.pauseLicense(sample.license);
  await until(/"paused"/);
  emulator.faults.drop();
  await until(/"resumed":true/);
  emulator.panel.disconnect();

  const { code, json } = await done;
  assert.equal([code, json.at(-1).error.closeCode], [1, 4100]);
  assert.match(json.at(-1).error.message, /from the panel\. Connect again\.$/);
  const told = json.slice(0, -1).map(({ event, state, name, status }) => state ?? name ?? status ?? event);
  assert.is(
    told.join(' '),
    'balancerLookup connecting awaitingInit initialized authorized valid LicensePaused paused ' +
      'backingOff reconnecting resuming authorized reconnected Disconnect closed none',
  );
  assert.ok(Date.parse(json[0].time) > 0);
});

for (const name of ['SIGINT', 'SIGTERM'] as const) {
  test(`${name} closes the session, and the process then dies of it`, async () => {
    const { emulator, aim } = await served();
    const { child, until, done } = start(['watch', ...aim]);
    await until(/Listening/, 'stderr');
    child.kill(name);
    const { signal, stderr } = await done;
    assert.is(signal, name);
    assert.not.match(stderr, 'error');
    assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
  });
}

test('Ctrl-C ends a wait for a silent balancer that has no timeout', async () => {
  const { emulator, aim } = await served();
  emulator.faults.failLookups('hang');
  const { child, done } = start(['watch', ...aim, '--timeout', '0']);
  await emulator.waitFor({ kind: 'lookup' }, { timeout: 0 });
  child.kill('SIGINT');
  const { signal, stderr } = await done;
  assert.equal([signal, stderr], ['SIGINT', '']);
});

test.run();
