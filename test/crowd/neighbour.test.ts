import * as assert from 'uvu/assert';
import { Crowd, DAY, HOUR, MINUTE, SECOND, sharedStore } from '../../bench/crowd/crowd.js';
import { standInForPage } from '../../bench/crowd/page.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('Licensing as a neighbour', 120_000);

// A redial, with its three packets, takes this long on the crowd's network.
const REDIAL = SECOND;
const LATEST = { random: () => 0.999 };

function play(name, story, server = {}) {
  test(name, () => Crowd.play({ size: 20, server }, story));
}

async function activated(crowd, options = { offlineFor: DAY }) {
  const seat = crowd.open(0, options);
  assert.is(await crowd.settle(seat.activate()), null);
  return seat;
}

/** The neighbours use up the address's limit, and the seat hears of it as it redials. */
async function block(crowd, seat) {
  for (const before = crowd.blocks.length; crowd.blocks.length === before;) crowd.limiter.spend({});
  crowd.network.cut();
  const isHeard = () => seat.licensing.getSnapshot().problem?.kind === 'rateLimit';
  isWithin(await crowd.timeUntil(isHeard, MINUTE), 0, 10 * SECOND);
}

async function timeToConnect(crowd, seat) {
  await crowd.pass(100);
  return crowd.timeUntil(() => seat.isConnected, HOUR);
}

async function blockAndReturn(crowd, seat, times = 1) {
  for (let round = 0; round < times; round++) {
    await block(crowd, seat);
    await timeToConnect(crowd, seat);
    // A connection that breaks again at once is redialled more slowly.
    await crowd.pass(MINUTE);
  }
}

async function timeToNextPacket(crowd) {
  const { length } = crowd.packets;
  return crowd.timeUntil(() => crowd.packets.length > length, HOUR);
}

async function heartbeatInterval(crowd) {
  await timeToNextPacket(crowd);
  return timeToNextPacket(crowd);
}

function isWithin(value, least, most) {
  assert.ok(value >= least && value <= most, `${value} is not from ${least} to ${most}`);
}

play('the heartbeat is one packet, a little under a minute apart, at moments that vary', async (crowd) => {
  await activated(crowd);
  const intervals = new Set();
  for (let beat = 0; beat < 8; beat++) intervals.add(await heartbeatInterval(crowd));
  for (const interval of intervals) isWithin(interval, 52 * SECOND, 59 * SECOND);
  assert.is(intervals.size, 8);
});

play('a block slows the heartbeat, across a restart too, and it recovers over hours', async (crowd) => {
  const seat = await activated(crowd);
  await blockAndReturn(crowd, seat);
  isWithin(await heartbeatInterval(crowd), 3 * MINUTE, 4 * MINUTE);
  await crowd.close();
  await crowd.pass(3 * HOUR);
  await timeToConnect(crowd, crowd.open(0, { offlineFor: DAY, store: seat.store }));
  isWithin(await heartbeatInterval(crowd), 1.5 * MINUTE, 2 * MINUTE);
  await crowd.pass(3 * HOUR);
  isWithin(await heartbeatInterval(crowd), 52 * SECOND, 59 * SECOND);
});

for (const blocks of [0, 1]) {
  play(`after ${blocks} blocks, a lone user reconnects within half a second`, async (crowd) => {
    const seat = await activated(crowd, {});
    await blockAndReturn(crowd, seat, blocks);
    crowd.replace(Math, LATEST);
    crowd.network.cut();
    isWithin(await timeToConnect(crowd, seat), 0, 500 + REDIAL);
  });

  play(`after ${blocks} blocks, a lone user is back within 30 s of the end of an outage`, async (crowd) => {
    const seat = await activated(crowd, {});
    await blockAndReturn(crowd, seat, blocks);
    crowd.replace(Math, LATEST);
    crowd.network.isDown = true;
    crowd.network.cut();
    await crowd.pass(10 * MINUTE);
    crowd.network.isDown = false;
    isWithin(await timeToConnect(crowd, seat), 0, 30 * SECOND + REDIAL);
  });
}

play('after repeated blocks, a reconnect is spread over minutes', async (crowd) => {
  const seat = await activated(crowd);
  await blockAndReturn(crowd, seat, 2);
  crowd.replace(Math, LATEST);
  crowd.network.cut();
  isWithin(await timeToConnect(crowd, seat), 5 * MINUTE, 10 * MINUTE);
});

play('a spread reconnect locks out nobody who has no allowance', async (crowd) => {
  const seat = await activated(crowd, {});
  await blockAndReturn(crowd, seat, 2);
  const { locks } = seat;
  crowd.replace(Math, LATEST);
  crowd.network.cut();
  isWithin(await timeToConnect(crowd, seat), MINUTE, 2 * MINUTE);
  assert.is(seat.locks, locks);
});

play(
  'a block that is shorter than the grace locks nobody out',
  async (crowd) => {
    const seat = await activated(crowd, { rateLimit: false });
    const session = await crowd.settle(seat.licensing.session());
    crowd.replace(Math, LATEST);
    await crowd.settle(
      Promise.allSettled(Array.from({ length: 70 }, () => session.getVariable('feature-flags'))),
    );
    assert.is(seat.licensing.getSnapshot().problem.kind, 'rateLimit');
    await timeToConnect(crowd, seat);
    assert.equal([seat.isConnected, seat.locks], [true, 0]);
  },
  { rateLimit: { per: 'session' } },
);

const WISHES = {
  'refresh()': ({ licensing }) => licensing.refresh(),
  'activate()': ({ licensing, key }) => licensing.activate(key),
  'session()': ({ licensing }) => licensing.session(),
  'a call on the session': (_, session) => session.getVariable('feature-flags'),
};

for (const [name, wish] of Object.entries(WISHES)) {
  play(`${name} waits only for the server's block`, async (crowd) => {
    const seat = await activated(crowd);
    const session = await crowd.settle(seat.licensing.session());
    crowd.replace(Math, LATEST);
    await block(crowd, seat);
    const sent = crowd.emulator.received.length;
    await crowd.pass(4 * MINUTE);
    await crowd.settle(wish(seat, session).catch(() => {}));
    assert.equal(
      crowd.emulator.received.slice(sent).filter(({ kind }) => kind !== 'close'),
      [],
    );
    await crowd.pass(crowd.blocks[0] + 5 * MINUTE + 5 * SECOND - crowd.clock.now());
    assert.not(seat.isConnected);
    const start = crowd.clock.now();
    await crowd.settle(wish(seat, session));
    isWithin(crowd.clock.now() - start, 0, SECOND + REDIAL);
  });
}

play('a call on the session cuts a spread reconnect short', async (crowd) => {
  const seat = await activated(crowd);
  await blockAndReturn(crowd, seat, 2);
  const session = await crowd.settle(seat.licensing.session());
  crowd.replace(Math, LATEST);
  crowd.network.cut();
  await crowd.pass(MINUTE);
  assert.is(await crowd.settle(session.getVariable('feature-flags')), '{"export":true}');
});

play("clients that a gateway's Retry-After sent away together do not return together", async (crowd) => {
  await crowd.activate(10, 10 * SECOND, { offlineFor: DAY });
  crowd.emulator.faults.refuseHandshakes(503, { retryAfter: 4 * MINUTE, times: 10 });
  crowd.network.cut();
  const first = (await crowd.pass(2 * SECOND)) + (await crowd.timeUntil(() => crowd.network.open > 0, HOUR));
  isWithin(first, 4 * MINUTE, 5 * MINUTE);
  isWithin(await crowd.timeUntil(() => crowd.network.open === 10, HOUR), 20 * SECOND, MINUTE);
});

async function findsLevelWhenShown(crowd, { licensing, key }, fire, level) {
  crowd.emulator.panel.setLevels(key, [level]);
  fire('visibilitychange');
  await crowd.pass(200);
  return licensing.hasLevel(level);
}

for (const blocks of [0, 1]) {
  play(`after ${blocks} blocks, a page that is shown again asks at once`, async (crowd) => {
    const fire = standInForPage(crowd);
    const seat = await activated(crowd);
    await blockAndReturn(crowd, seat, blocks);
    for (const level of ['gold', 'platinum']) assert.ok(await findsLevelWhenShown(crowd, seat, fire, level));
  });
}

play(
  'after repeated blocks, a page that is shown again and again asks only every few minutes',
  async (crowd) => {
    const fire = standInForPage(crowd);
    const seat = await activated(crowd);
    await blockAndReturn(crowd, seat, 2);
    assert.not(await findsLevelWhenShown(crowd, seat, fire, 'gold'));
    await crowd.pass(6 * MINUTE);
    assert.not(seat.licensing.hasLevel('gold'));
    assert.ok(await findsLevelWhenShown(crowd, seat, fire, 'gold'));
  },
);

play('a page that is shown after a block waits its turn, unless its user is locked out', async (crowd) => {
  const fire = standInForPage(crowd);
  const seat = await activated(crowd, { offlineFor: 6.5 * MINUTE });
  crowd.replace(Math, LATEST);
  await block(crowd, seat);
  await crowd.pass(5 * MINUTE + 5 * SECOND);
  fire('visibilitychange');
  await crowd.pass(REDIAL);
  assert.not(seat.isConnected);
  await timeToConnect(crowd, seat);

  await block(crowd, seat);
  await crowd.close();
  const locked = crowd.open(0, { store: seat.store });
  await crowd.pass(5 * MINUTE + 5 * SECOND);
  assert.is(locked.licensing.status, 'locked');
  fire('visibilitychange');
  await crowd.pass(REDIAL);
  assert.ok(locked.isConnected);
});

play('installations that checked together and restart do not check together again', async (crowd) => {
  const options = { stayConnected: false, recheckAfter: 20 * MINUTE, offlineFor: DAY };
  const stores = Array.from({ length: 20 }, sharedStore);
  await crowd.settle(
    Promise.all(stores.map((store, number) => crowd.open(number, { ...options, store }).activate())),
  );
  await crowd.close();
  stores.forEach((store, number) => crowd.open(number, { ...options, store }));
  await crowd.pass(MINUTE);
  const read = crowd.meter();
  const { length } = crowd.packets;
  await crowd.pass(19 * MINUTE);
  assert.ok(crowd.packets.length - length >= 40);
  isWithin(read().busiestMinute, 2, 20);
});

test.run();
