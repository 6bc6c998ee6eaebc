import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startEmulator, TestClock } from '../../src/testing/index.js';
import { apiKey, authorized, dial, initialized, resume, withEmulator } from './bare-client.js';

const EVENT = '{"id":18446744073709551615,"event_type":';
const KEY = 'TEN-SECONDS';
// 2030-01-01, a whole second.
const START = 1_893_456_000_000;

const reading = (readings, body, options = {}) =>
  withEmulator(
    () => ({ readings, clock: new TestClock(START), licenses: [{ key: KEY, duration: 10_000 }], ...options }),
    body,
  );

/** The ids of five replies that become ready together. */
async function orderOfReplies(replyOrder) {
  const ids = [];
  await reading({ replyOrder }, async (emulator) => {
    const client = await initialized(emulator);
    const release = emulator.faults.hold();
    for (const id of [11, 12, 13, 14, 15]) client.socket.send(`{"type":10,"id":${id}}`);
    await emulator.waitFor({ kind: 'packet', id: 15 });
    release();
    while (ids.length < 5) ids.push((await client.body()).id);
  })();
  return ids.join(' ');
}

test('replies leave as asked, reversed, or shuffled by a seed', async () => {
  assert.is(await orderOfReplies(undefined), '11 12 13 14 15');
  assert.is(await orderOfReplies('reversed'), '15 14 13 12 11');
  const orders = [];
  for (const shuffle of [1, 2, 3, 4, 1]) orders.push(await orderOfReplies({ shuffle }));
  assert.is(new Set(orders).size, 4);
  assert.is(orders[0], orders[4]);
  for (const order of orders) assert.is(order.split(' ').sort().join(' '), '11 12 13 14 15');
});

for (const [readings, isAhead] of [
  [{}, false],
  [{ replyOrder: 'reversed' }, false],
  [{ eventOrder: 'ahead' }, true],
]) {
  test(
    `${JSON.stringify(readings)}: a pause right after an authorization is told ${isAhead ? 'before' : 'after'} its OK`,
    reading(readings, async (emulator) => {
      const client = await initialized(emulator);
      await client.ask(17, { subscribed: true });
      client.socket.send(`{"type":2,"id":9,"license":"${KEY}"}`);
      await emulator.next('authorizeByLicense');
      emulator.panel.pauseLicense(KEY);
      const frames = [
        `{"id":9,"license":"${KEY}","levels":[],"comment":null,"ip_address":"127.0.0.1","time_left":1893456010,"status":1}`,
        `${EVENT}205}`,
      ];
      assert.equal([await client.read(), await client.read()], isAhead ? frames.reverse() : frames);
    }),
  );
}

test(
  'a repeated id can be left unanswered, and still does not run',
  reading({ repeatedId: 'unanswered' }, async (emulator) => {
    const client = await initialized(emulator);
    const write = '{"type":12,"id":7,"key":"k","value":"v","ttl":0}';
    assert.is(await client.exchange(write), '{"id":7,"status":1}');
    client.socket.send(write);
    assert.is(await client.exchange('{"type":13,"id":8,"key":"k"}'), '{"id":8,"value":"v","status":1}');
    assert.is(emulator.runCount('setSessionValue'), 1);
  }),
);

for (const [readings, atActivation, inLastSecond] of [
  [{}, 1_893_456_010, 1],
  [{ rounding: 'down' }, 1_893_456_010, 0],
  [{ timeLeft: 'remainder', clockSkew: 3_600_000 }, 10, 1],
  [{ timeLeft: 'timestamp' }, 1_893_456_010, 1_893_456_010],
  [{ timeLeft: 'timestamp', clockSkew: -60_500 }, 1_893_455_950, 1_893_455_950],
  [{ timeLeft: 'timestamp', clockSkew: -60_500, rounding: 'down' }, 1_893_455_949, 1_893_455_949],
]) {
  for (const [dialect, authorize, current] of [
    ['flat', 2, 15],
    ['envelope', 3, 16],
  ]) {
    test(
      `${dialect}, ${JSON.stringify(readings)}: time_left is ${atActivation}, then ${inLastSecond}`,
      reading(
        readings,
        async (emulator, clock) => {
          const client = await initialized(emulator);
          assert.is((await client.ask(authorize, { license: KEY })).time_left, atActivation);
          clock.advance(9_500);
          client.send(current);
          assert.match(await client.read(), `"time_left":${inLastSecond},"status":1}`);
        },
        { dialect },
      ),
    );
  }
}

test(
  'a skewed calendar decides when a fixed date has come, and dates HTTP answers',
  reading(
    { clockSkew: 3_600_000 },
    async (emulator) => {
      assert.is(await (await initialized(emulator)).status(2, { license: KEY }), 103);
      const answer = await fetch(emulator.balancerUrl);
      assert.is(answer.headers.get('date'), 'Tue, 01 Jan 2030 01:00:00 GMT');
      await answer.text();
    },
    { licenses: [{ key: KEY, expiresAt: '2030-01-01T00:30:00Z' }] },
  ),
);

for (const [cause, expire] of [
  ['the clock', (_emulator, clock) => clock.advance(10_000)],
  ['the panel', ({ panel }) => panel.expireLicense(KEY)],
]) {
  test(
    `an expiry by ${cause} can come with no event`,
    reading({ expiryEvent: 'none' }, async (emulator, clock) => {
      const client = await authorized(emulator, KEY);
      expire(emulator, clock);
      assert.match(await client.exchange('{"type":15,"id":9}'), /^{"id":9,.*"time_left":0,"status":103}$/);
    }),
  );
}

for (const [missedEvents, events] of [
  ['lost', []],
  ['delivered', [`${EVENT}205}`, `${EVENT}206}`]],
]) {
  test(
    `events during a broken link can be ${missedEvents}`,
    reading({ missedEvents }, async (emulator) => {
      const first = await authorized(emulator, KEY);
      emulator.faults.drop();
      emulator.panel.pauseLicense(KEY);
      await emulator.waitFor({ kind: 'close' });
      emulator.panel.unpauseLicense(KEY);
      const second = await resume(emulator, first);
      second.socket.send('{"type":10,"id":9}');
      for (const event of events) assert.is(await second.read(), event);
      assert.is(await second.read(), '{"id":9,"online_users_count":1,"status":1}');
    }),
  );
}

for (const [dialect, currentLicense, statuses] of [
  ['flat', undefined, [1, 1]],
  ['flat', 'reveals', [104, 100]],
  ['envelope', undefined, [102, 100]],
  ['envelope', 'hides', [1, 1]],
]) {
  test(
    `${dialect}, ${currentLicense ?? 'by default'}: a paused, then deleted current license gets ${statuses}`,
    reading(
      { currentLicense },
      async (emulator) => {
        const client = await authorized(emulator, KEY);
        for (const [index, action] of ['pauseLicense', 'deleteLicense'].entries()) {
          emulator.panel[action](KEY);
          await client.read();
          assert.is(await client.status(dialect === 'flat' ? 15 : 16), statuses[index]);
        }
      },
      { dialect },
    ),
  );
}

test(
  "the envelope can refuse with its operation pages' five numbers",
  reading(
    { statusNumbers: 'operationPages' },
    async (emulator) => {
      const client = await initialized(emulator);
      const signIn = '"login":"banned","password":"secret","credentials_type"';
      for (const [type, id, fields, status] of [
        [3, 11, '"license":"PAUSED"', 106],
        [3, 12, '"license":"ELSEWHERE"', 110],
        [4, 13, `${signIn}:0`, 210],
        [4, 14, `${signIn}:2`, 216],
      ]) {
        assert.is(
          await client.exchange(`{"type":${type},"payload":{"id":${id},${fields}}}`),
          `{"type":${type},"payload":{"id":${id},"status":${status}}}`,
        );
      }
      await authorized(emulator, KEY);
      assert.is(await client.status(3, { license: KEY }), 303);
    },
    {
      dialect: 'envelope',
      app: { maxSessions: 1 },
      licenses: [{ key: KEY }, { key: 'PAUSED', status: 'paused' }, { key: 'ELSEWHERE', clientId: 'other' }],
      accounts: [{ login: 'banned', password: 'secret', blacklisted: true }],
    },
  ),
);

test(
  'empty levels can be left out',
  reading({ emptyLevels: 'omitted' }, async (emulator) => {
    const client = await authorized(emulator, KEY);
    assert.is(
      await client.exchange('{"type":15,"id":9}'),
      `{"id":9,"license":"${KEY}","comment":null,"ip_address":"127.0.0.1","time_left":10,"status":1}`,
    );
  }),
);

test('a misspelt reading is refused by its path', async () => {
  for (const [readings, message] of [
    [{ roundng: 'down' }, 'readings.roundng is not a known field'],
    [{ rounding: 'nearest' }, 'readings.rounding must be "up" | "down"'],
    [{ replyOrder: 'shuffled' }, 'readings.replyOrder must be "asked", "reversed" or { shuffle: seed }'],
    [{ clockSkew: NaN }, 'readings.clockSkew must be a number'],
  ]) {
    assert.match((await startEmulator({ readings }).catch((error) => error)).message, message);
  }
});

test(
  'an unknown flat API key gets 600, and one of the wrong length 2',
  withEmulator({}, async (emulator) => {
    const client = await dial(emulator);
    const initialize = (id, key) =>
      client.exchange(`{"type":0,"id":${id},"websocket_api_key":"${key}","client_id":"device-1"}`);
    assert.is(await initialize(1, 'x'.repeat(21)), '{"id":1,"status":600}');
    assert.is(await initialize(2, 'x'.repeat(20)), '{"id":2,"status":2}');
  }),
);

test(
  'the sessions quota counts authorized sessions, and refuses initialize and both authorizations',
  withEmulator({ app: { maxSessions: 1 } }, async (emulator) => {
    const { license, login, password } = emulator.sample;
    const waiting = await initialized(emulator);
    const first = await authorized(emulator);
    assert.is(await (await dial(emulator)).status(0, { websocket_api_key: apiKey, client_id: 'late' }), 602);
    assert.is(await waiting.status(2, { license }), 602);
    assert.is(await waiting.status(3, { login, password, credentials_type: 0 }), 602);
    await first.ask(5);
    assert.is(await waiting.status(2, { license }), 1);
  }),
);

for (const [app, statuses] of [
  [{}, [502, 1]],
  [{ bindsLicenses: false, bindsAccounts: true }, [1, 502]],
]) {
  test(
    `${JSON.stringify(app)}: a second device gets ${statuses[0]} for a license and ${statuses[1]} for an account`,
    withEmulator({ app }, async (emulator) => {
      const { license, login, password } = emulator.sample;
      const signInFrom = async (device) => [
        await (await initialized(emulator, device)).status(2, { license }),
        await (await initialized(emulator, device)).status(3, { login, password, credentials_type: 0 }),
      ];
      assert.equal(await signInFrom('device-1'), [1, 1]);
      assert.equal(await signInFrom('device-2'), statuses);
    }),
  );
}

for (const [closure, cause] of [
  [[4100, 'disconnected from panel'], ({ panel }) => panel.disconnect()],
  [[4203, 'session was blacklisted'], (_emulator, client) => client.send(6)],
  [[4204, 'external ID is blacklisted'], ({ panel }) => panel.blacklistClientId('device-1')],
]) {
  test(
    `close ${closure[0]} has the vendor's reason`,
    withEmulator({}, async (emulator) => {
      const client = await initialized(emulator);
      cause(emulator, client);
      assert.equal(await client.closed, closure);
    }),
  );
}

test.run();
