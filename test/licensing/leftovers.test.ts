import { createHook } from 'node:async_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { selectIsRecovering } from '../../src/index.js';
import { memoryStore, openLicensing } from '../../src/licensing/index.js';
import { startEmulator } from '../../src/testing/index.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('what a closed licensing leaves behind');

test('closing during a reconnect leaves no timer that sets another', async () => {
  const emulator = await startEmulator();
  const { options, apiKey, sample } = emulator;
  const device = { appName: 'leftovers', clientId: 'my-pc', store: memoryStore() };
  const licensing = await openLicensing({ ...options, ...device, apiKey });
  await licensing.activate(sample.license);
  const session = await licensing.session();
  const isReconnecting = new Promise((resolve) => session.on('reconnecting', resolve));
  emulator.faults.drop();
  await isReconnecting;
  await licensing.close();
  await emulator.close();

  // The watch over a redial first looks after two seconds.
  const quiet = delay(2_500);
  let timers = 0;
  const hook = createHook({ init: (_id, type) => void (timers += Number(type === 'Timeout')) }).enable();
  await quiet;
  hook.disable();
  assert.is(timers, 0);
  assert.is(selectIsRecovering(session.actor.getSnapshot()), false);
});

test.run();
