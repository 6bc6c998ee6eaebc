import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { apiKey, authorized, dial, initialized, withEmulator } from './bare-client.js';

test(
  'the flat dialect answers literal frames',
  withEmulator({}, async (emulator) => {
    const { exchange } = await dial(emulator);
    for (const [request, reply] of [
      [
        `{"type":0,"id":1,"websocket_api_key":"${apiKey}","client_id":"device-1"}`,
        '{"id":1,"app_name":"Sample App","app_version":"1.0.0","status":1}',
      ],
      ['{"type":0,"id":2,"websocket_api_key":"x","client_id":"device-1"}', '{"id":2,"status":4}'],
      [
        '{"type":11,"id":3,"name":"motd","extra":[]}',
        '{"id":3,"content":"Hello from the emulator","status":1}',
      ],
      ['{"type":11,"id":4,"name":"feature-flags"}', '{"id":4,"status":3}'],
      ['{"type":11,"id":5,"name":"constructor"}', '{"id":5,"status":400}'],
      ['{"type":11,"id":6,"name":"ab"}', '{"id":6,"status":401}'],
      [
        '{"type":10,"id":18446744073709551614}',
        '{"id":18446744073709551614,"online_users_count":1,"status":1}',
      ],
      ['{"type":12,"id":7,"key":"k","value":"v","ttl":0}', '{"id":7,"status":1}'],
      ['{"type":13,"id":8,"key":"k"}', '{"id":8,"value":"v","status":1}'],
      ['{"type":14,"id":9,"key":"k"}', '{"id":9,"status":1}'],
      ['{"type":14,"id":10,"key":"k"}', '{"id":10,"status":700}'],
      [
        '{"type":2,"id":11,"license":"SAMPLE-SPARE-LICENSE"}',
        '{"id":11,"license":"SAMPLE-SPARE-LICENSE","levels":["basic"],"comment":null,"ip_address":"127.0.0.1","status":1}',
      ],
      ['{"type":2,"id":12,"license":"SAMPLE-SPARE-LICENSE"}', '{"id":12,"status":7}'],
      ['{"type":8,"id":13,"filename":"update.bin"}', '{"id":13,"status":305}'],
      ['{"type":5,"id":14}', '{"id":14,"status":1}'],
      ['{"type":15,"id":15}', '{"id":15,"status":3}'],
    ])
      assert.is(await exchange(request), reply);
  }),
);

test(
  'the envelope dialect answers literal frames',
  withEmulator({ dialect: 'envelope' }, async (emulator) => {
    const { exchange, resumeId } = await dial(emulator);
    assert.is(resumeId, undefined);
    for (const [type, request, reply] of [
      [
        1,
        `{"id":1,"socket_api_key":"${apiKey}","client_id":"device-1"}`,
        '{"id":1,"app_name":"Sample App","app_version":"1.0.0","status":1}',
      ],
      [0, '{"id":2}', '{"id":2}'],
      [13, '{"id":3,"name":"motd"}', '{"id":3,"content":"Hello from the emulator","status":1}'],
      [12, '{"id":9007199254740993}', '{"id":9007199254740993,"online_users_count":1,"status":1}'],
      [15, '{"id":4,"key":"k"}', '{"id":4,"status":7}'],
      [14, '{"id":5,"key":"k","value":"v","ttl":5}', '{"id":5,"status":1}'],
      [3, '{"id":6,"license":"SAMPLE-EXPIRED-LICENSE"}', '{"id":6,"status":101}'],
      [3, '{"id":7,"license":"SAMPLE-PAUSED-LICENSE"}', '{"id":7,"status":102}'],
      [4, '{"id":8,"login":"abc","password":"x","credentials_type":0}', '{"id":8,"status":206}'],
      [6, '{"id":9}', '{"id":9,"status":3}'],
    ])
      assert.is(
        await exchange(`{"type":${type},"payload":${request}}`),
        `{"type":${type},"payload":${reply}}`,
      );
  }),
);

test(
  'each broken rule has its close code',
  withEmulator({ rateLimit: false }, async (emulator) => {
    for (const [frame, code] of [
      ['nonsense', 4300],
      ['null', 4300],
      ['{"type":10}', 4300],
      ['{"type":10,"id":-1}', 4300],
      ['{"type":10,"id":1.5}', 4300],
      ['{"type":10,"id":18446744073709551616}', 4300],
      ['{"type":18,"id":5}', 4301],
      ['{"type":11,"id":5,"name":7}', 4302],
      ['{"type":7,"id":5,"filename":"update.bin"}', 4302],
      [Buffer.from('{}'), 4304],
    ]) {
      const client = await initialized(emulator);
      client.socket.send(frame);
      assert.is((await client.closed)[0], code, `${frame}`);
    }
    const early = await dial(emulator);
    early.send(10);
    assert.is((await early.closed)[0], 4200);
  }),
);

test(
  'a refused initialize does not restart the deadline, and a good one ends it',
  withEmulator(
    () => ({ clock: new SimulatedClock() }),
    async (emulator, clock) => {
      const [good, late] = [await initialized(emulator), await dial(emulator)];
      clock.increment(14_999);
      assert.is(await late.status(0, { websocket_api_key: apiKey, client_id: 'abc' }), 500);
      assert.is(await late.status(0, { websocket_api_key: apiKey, client_id: 'a'.repeat(65) }), 501);
      clock.increment(1);
      assert.is((await late.closed)[0], 4202);
      assert.is(await good.status(10), 1);
    },
  ),
);

test(
  'the fourth wrong API key closes with 4205',
  withEmulator({}, async (emulator) => {
    const client = await dial(emulator);
    const wrong = { websocket_api_key: 'x'.repeat(21), client_id: 'device-1' };
    for (let attempt = 0; attempt < 3; attempt++) assert.is(await client.status(0, wrong), 600);
    client.send(0, wrong);
    assert.equal(await client.closed, [4205, 'failed to initialize session']);
  }),
);

test(
  'a session that blacklists itself is closed, and its device is refused',
  withEmulator({}, async (emulator) => {
    const client = await authorized(emulator);
    assert.is(await client.status(6, { comment: 'debugger' }), 1);
    assert.is((await client.closed)[0], 4203);
    const again = await dial(emulator);
    assert.is(await again.status(0, { websocket_api_key: apiKey, client_id: 'device-1' }), 503);
    assert.is((await again.closed)[0], 4204);
  }),
);

test(
  'quotas refuse with their statuses',
  withEmulator({ app: { maxAccounts: 1, maxBlacklists: 0 } }, async (emulator) => {
    const client = await initialized(emulator);
    assert.is(await client.status(1, { login: 'second', password: 'secret', credentials_type: 0 }), 603);
    assert.is(await client.status(6), 604);
  }),
);

test.run();
