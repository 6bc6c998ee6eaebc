import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { execFile } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { promisify } from 'node:util';
import { createCertificate } from '../support/certificates.js';
import { authorized, dial, initialized, withEmulator } from './bare-client.js';

const failure = (promise) =>
  promise.then(
    () => assert.unreachable(),
    (error) => error,
  );

test(
  'waitFor sees the past, next only the future, and fields match in part',
  withEmulator({}, async (emulator) => {
    const client = await initialized(emulator);
    await client.ask(11, { name: 'first' });
    const future = emulator.next('getVariable');
    const second = emulator.waitFor('getVariable', { count: 2 });
    await client.ask(11, { name: 'second', extra: 1 });
    assert.equal((await emulator.waitFor('getVariable')).fields, { name: 'first' });
    assert.is(await future, await second);
    assert.is(await future, await emulator.waitFor({ operation: 'getVariable', fields: { name: 'second' } }));
  }),
);

test(
  'a wait ends on its timeout, its signal or close',
  withEmulator({}, async (emulator) => {
    assert.is((await failure(emulator.waitFor('logout', { timeout: 1 }))).code, 'timed_out');
    assert.is(await failure(emulator.waitFor('logout', { signal: AbortSignal.abort('why') })), 'why');
    const pending = failure(emulator.waitFor('logout'));
    await emulator.close();
    assert.is((await pending).code, 'shutdown');
  }),
);

test(
  'waits share one listener on their signal, since Node prints a warning past ten',
  withEmulator({}, async (emulator) => {
    const controller = new AbortController();
    const waits = Array.from({ length: 11 }, () => failure(emulator.next('logout', controller)));
    assert.is(getEventListeners(controller.signal, 'abort').length, 1);
    controller.abort('why');
    assert.equal(await Promise.all(waits), Array(11).fill('why'));
  }),
);

test(
  'the log is bounded, and run counts are not',
  withEmulator({ logLimit: 10 }, async (emulator) => {
    const client = await initialized(emulator);
    for (let call = 0; call < 30; call++) await client.ask(10);
    assert.ok(emulator.received.length <= 10);
    assert.is(emulator.received.at(-1).id, 31);
    assert.is(emulator.runCount('getOnlineUsersCount'), 30);
  }),
);

test(
  'disposal closes sockets with 1001',
  withEmulator({}, async (emulator) => {
    const client = await authorized(emulator);
    assert.is(emulator.openConnections, 1);
    await emulator[Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose')]();
    assert.is((await client.closed)[0], 1001);
    assert.is(emulator.openConnections, 0);
  }),
);

test('it serves TLS with the given certificate', async () => {
  const { key, cert } = await createCertificate();
  await withEmulator({ tls: { key, cert } }, async (emulator) => {
    assert.match(emulator.balancerUrl, /^https:/);
    assert.match((await failure(dial(emulator))).code, /SELF_SIGNED/);
    const client = await dial(emulator, { ca: cert });
    assert.is(await client.status(0, { websocket_api_key: emulator.apiKey, client_id: 'device-1' }), 1);
  })();
});

test(
  'a clock without now() still expires a license',
  withEmulator(
    () => {
      const timers = new Set();
      const setTimeout = (callback) => (timers.add(callback), callback);
      return { clock: { timers, setTimeout, clearTimeout: (callback) => timers.delete(callback) } };
    },
    async (emulator, { timers }) => {
      const client = await authorized(emulator);
      for (const callback of timers) callback();
      assert.is((await client.body()).event_type, 2);
      assert.is(await client.status(15), 103);
    },
  ),
);

test('after close the process exits, whatever was under way', async () => {
  const script = `
    import { startEmulator } from '${new URL('../../src/emulator/index.ts', import.meta.url)}';
    import { authorized } from '${new URL('./bare-client.ts', import.meta.url)}';
    const emulator = await startEmulator();
    const client = await authorized(emulator);
    await client.ask(12, { key: 'k', value: 'v', ttl: 0 });
    emulator.faults.file({ stallAt: 10 });
    await fetch((await client.ask(7, { filename: 'update.bin', resume_at: 0 })).presigned_url);
    emulator.faults.failLookups('hang');
    fetch(emulator.balancerUrl).catch(() => {});
    await emulator.waitFor({ kind: 'lookup' });
    emulator.faults.stall();
    await emulator.close();
    console.log('closed');`;
  const options = ['--import', 'tsx', '--input-type=module', '--eval', script];
  // The shortest timer that could be left behind is the 30 s that ws gives a closing handshake.
  const { stdout, stderr } = await promisify(execFile)(process.execPath, options, { timeout: 25_000 });
  assert.equal([stdout, stderr], ['closed\n', '']);
});

test.run();
