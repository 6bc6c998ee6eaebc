import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { once } from 'node:events';
import { SimulatedClock } from 'xstate';
import WebSocket from 'ws';
import { initialized, withEmulator } from './bare-client.js';

test(
  'the balancer fails as told, then recovers',
  withEmulator({}, async ({ balancerUrl, endpoint, faults, next }) => {
    const lookUp = async () => (await fetch(balancerUrl)).text();
    faults.failLookups(101, { times: 1 });
    faults.failLookups({ status: 502, body: '<html>' }, { times: 1 });
    assert.is(await lookUp(), '{"error_message":"No server is online","error_code":101}');
    assert.is(await lookUp(), '<html>');
    const lift = faults.failLookups('hang');
    const pending = lookUp();
    await next({ kind: 'lookup' });
    lift();
    assert.is(await pending, `{"endpoint":"${endpoint}","location":"Emulator"}`);
    assert.is((await (await fetch(balancerUrl.replace('v1', 'v2'))).json()).error_code, 102);
  }),
);

test(
  'a refused handshake carries Retry-After in seconds',
  withEmulator({}, async (emulator) => {
    emulator.faults.refuseHandshakes(429, { retryAfter: 1500 });
    const [, response] = await once(new WebSocket(emulator.endpoint), 'unexpected-response');
    assert.equal([response.statusCode, response.headers['retry-after']], [429, '2']);
    emulator.faults.clear();
    await initialized(emulator);
  }),
);

test(
  'a forced status or an ignored request does not run',
  withEmulator({}, async (emulator) => {
    const client = await initialized(emulator);
    emulator.faults.failNext('getVariable', 'RateLimited');
    emulator.faults.failNext('getVariable', 999, { fields: { content: 5 } });
    emulator.faults.ignoreNext('getVariable');
    assert.is(await client.status(11, { name: 'motd' }), 8);
    assert.equal(await client.ask(11, { name: 'motd' }), { id: 3, content: 5, status: 999 });
    client.send(11, { name: 'motd' });
    assert.is((await client.ask(11, { name: 'motd' })).id, 5);
    assert.is(emulator.runCount('getVariable'), 1);
  }),
);

test(
  'held and delayed replies are overtaken',
  withEmulator(
    () => ({ clock: new SimulatedClock() }),
    async (emulator, clock) => {
      const client = await initialized(emulator);
      const release = emulator.faults.hold('getVariable');
      emulator.faults.delay(500, 'getSessionValue');
      const [held, delayed] = [client.send(11, { name: 'motd' }), client.send(13, { key: 'k' })];
      assert.is((await client.ask(10)).id, 4);
      clock.increment(500);
      release();
      assert.equal([(await client.body()).id, (await client.body()).id], [delayed, held]);
    },
  ),
);

test(
  'a stalled connection reads and sends nothing until lifted',
  withEmulator({}, async (emulator) => {
    const [stalled, healthy] = [await initialized(emulator), await initialized(emulator)];
    const lift = emulator.faults.stall({ connection: 1 });
    const heard = [];
    stalled.socket.on('message', (data) => heard.push(data));
    stalled.send(11, { name: 'motd' });
    emulator.faults.send('raw', { connection: 1 });
    await healthy.ask(10);
    await healthy.ask(10);
    assert.equal([heard, emulator.packets('getVariable')], [[], []]);
    lift();
    assert.is(await stalled.read(), 'raw');
    assert.is((await stalled.body()).status, 1);
  }),
);

test(
  'a fault that could never happen is refused',
  withEmulator({}, async ({ faults }) => {
    assert.throws(() => faults.failNext('getVarible', 1), /no operation "getVarible"/);
    assert.throws(() => faults.failNext('download', 'FileTransferStopped'), /flat dialect has no status/);
    assert.throws(() => faults.close(1006), /use drop/);
    assert.throws(() => faults.file({ failAt: 5 }), /failAt needs the envelope dialect/);
    assert.throws(() => faults.file({ cutAT: 5 }), /cutAT is not a known field/);
  }),
);

test.run();
