import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { once } from 'node:events';
import { SimulatedClock } from 'xstate';
import { dial, initialized, withEmulator } from './bare-client.js';

const simulated = (options) => () => ({ ...options, clock: new SimulatedClock() });

async function spend(client, actions) {
  for (let action = 0; action < actions; action++) assert.is(await client.status(10), 1);
}

test(
  'the 61st action of a session closes it, and ping frames count',
  withEmulator(simulated(), async (emulator) => {
    const client = await initialized(emulator);
    await spend(client, 58);
    client.socket.ping('echo');
    assert.is(`${await once(client.socket, 'pong')}`, 'echo');
    client.send(10);
    assert.equal(await client.closed, [4201, 'rate limit hit']);
  }),
);

test(
  'the 91st action of the address blocks it for five minutes',
  withEmulator(simulated(), async (emulator, clock) => {
    const [first, second] = [await initialized(emulator), await initialized(emulator)];
    await spend(first, 44);
    await spend(second, 44);
    second.send(10);
    assert.equal(await second.closed, [4201, 'rate limit hit']);
    clock.increment(100_500);
    assert.equal(await (await dial(emulator)).closed, [4201, 'rate limited, 200 seconds left']);
    clock.increment(199_500);
    await spend(first, 1);
  }),
);

test(
  'the envelope answers status 9 until the window slides on',
  withEmulator(
    simulated({ dialect: 'envelope', rateLimit: { actions: 2, window: 1000 } }),
    async (emulator, clock) => {
      const { status } = await initialized(emulator);
      clock.increment(999);
      assert.equal([await status(12), await status(12)], [1, 9]);
      clock.increment(1);
      assert.equal([await status(12), await status(12)], [1, 9]);
    },
  ),
);

test(
  'the fourth account without a license in a day is told how long to wait',
  withEmulator(simulated(), async (emulator, clock) => {
    const { ask } = await initialized(emulator);
    const create = (login) => ask(1, { login, password: 'secret', credentials_type: 0 });
    for (const login of ['user-1', 'user-2', 'user-3']) await create(login);
    clock.increment(400_000);
    assert.equal(await create('user-4'), { id: 5, retry_after: 86_000, status: 5 });
    clock.increment(86_000_000);
    assert.is((await create('user-4')).status, 1);
  }),
);

test(
  'the store holds 64 entries and 16,384 bytes',
  withEmulator({ rateLimit: false }, async (emulator) => {
    const { status } = await initialized(emulator);
    const set = (key, value) => status(12, { key, value, ttl: 0 });
    for (let entry = 0; entry < 64; entry++) assert.is(await set(`k${entry}`, 'é'.repeat(128)), 1);
    assert.is(await set('another', ''), 702);
    assert.is(await set('k0', 'x'.repeat(257)), 701);
    assert.is(await set('k0', 'x'.repeat(256)), 1);
  }),
);

test(
  'writing restarts a TTL, reading does not, and 0 means 72 hours',
  withEmulator(simulated(), async (emulator, clock) => {
    const { status } = await initialized(emulator);
    for (const key of ['read', 'written']) await status(12, { key, value: 'v', ttl: 10 });
    await status(12, { key: 'long', value: 'v', ttl: 0 });
    clock.increment(9000);
    assert.is(await status(13, { key: 'read' }), 1);
    await status(12, { key: 'written', value: 'v', ttl: 10 });
    clock.increment(1000);
    assert.equal([await status(13, { key: 'read' }), await status(13, { key: 'written' })], [700, 1]);
    clock.set(72 * 3_600_000 - 1);
    assert.is(await status(13, { key: 'long' }), 1);
    clock.increment(1);
    assert.is(await status(13, { key: 'long' }), 700);
  }),
);

test.run();
