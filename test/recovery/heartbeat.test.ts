import * as assert from 'uvu/assert';
import { DIALECTS, defer, fixChance, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { startRelay } from '../support/relay.js';
import { signIn, simulated, simulation } from './simulation.js';

const test = suiteOf('heartbeat');
// These give exact moments. spread.test.ts shows how far chance moves them.
test.before.each(() => fixChance(0));

const pingsIn = (sent) => sent.filter(({ frame }) => /^ping$|^\{"type":0,"payload"/.test(frame));
const momentsOf = (sent) => pingsIn(sent).map(({ at }) => at);

async function behindRelay(dialect, client = {}) {
  const world = await simulation({ dialect });
  const relay = await startRelay(world.emulator.port);
  defer(relay.close);
  const user = world.addSession({ endpoint: relay.endpoint, ...client });
  await signIn(user.session, world.emulator);
  return { ...world, ...user, relay };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: an idle link is pinged every 20 s`, async () => {
    const { emulator, sent, dials, run } = await simulated({ dialect });
    await run(65_000);
    assert.equal([momentsOf(sent), dials], [[20_000, 40_000, 60_000], [0]]);
    assert.is(emulator.filter(dialect === 'flat' ? { kind: 'ping' } : 'ping').length, 3);
  });

  test(`${dialect}: a link that carries replies is not pinged`, async () => {
    const { session, sent, run } = await simulated({ dialect });
    for (let round = 0; round < 5; round++) {
      await run(19_000);
      await session.getOnlineUsersCount();
    }
    await run(20_000);
    assert.equal(momentsOf(sent), [5 * 19_000 + 20_000]);
  });

  test(`${dialect}: behind a relay that swallows everything, the loss is reported by the deadline`, async () => {
    const { session, relay, clock, run } = await behindRelay(dialect);
    const [retries, reconnections] = [record(session, 'reconnecting'), record(session, 'reconnected')];
    const mend = relay.swallow();
    const read = session.getVariable('motd', { timeout: 60_000 });
    clock.advance(29_999);
    assert.equal([session.state, retries], ['authorized', []]);
    clock.advance(1);
    assert.equal([session.state, retries[0].error.code], ['backingOff', 'connection_lost']);
    assert.match(retries[0].error.message, 'heartbeat');
    await relay.deserted();

    mend();
    await run(500);
    assert.equal([await read, reconnections], ['Hello from the emulator', [{ resumed: dialect === 'flat' }]]);
  });

  test(`${dialect}: behind a relay that swallows close frames, shutdown still ends`, async () => {
    const { session, relay, clock } = await behindRelay(dialect);
    relay.swallow();
    const failed = rejection(session.shutdown(), { code: 'timed_out' });
    clock.advance(2000);
    await failed;
    assert.is(session.state, 'closed');
    await relay.deserted();
  });
}

test('any frame counts as life, for the interval and for an unanswered ping', async () => {
  const { emulator, session, sent, clock } = await simulated({ dialect: 'envelope' });
  const hear = () => (emulator.faults.send('{"type":99,"payload":{}}'), nextEvent(session, 'error'));
  emulator.faults.ignoreNext('ping');
  clock.advance(15_000);
  await hear();
  clock.advance(25_000);
  await hear();
  clock.advance(10_000);
  assert.equal([momentsOf(sent), session.state], [[35_000], 'authorized']);
});

test('a link that dies just after its last frame is found within interval plus timeout', async () => {
  const { emulator, session, clock } = await simulated({ dialect: 'envelope' });
  emulator.faults.ignoreNext('ping', { times: Infinity });
  clock.advance(21_000);
  await session.getOnlineUsersCount();
  clock.advance(30_000);
  assert.is(session.state, 'backingOff');
});

test('a redial that the relay swallows is bounded even with no timeout', async () => {
  const { session, relay, clock, dials } = await behindRelay('flat', { timeout: 0 });
  relay.swallow();
  clock.advance(30_000 + 500 + 15_000 + 1000);
  assert.equal([dials.length, session.state], [3, 'resuming']);
});

test('the interval and the timeout can be set', async () => {
  const { session, relay, clock, sent } = await behindRelay('flat', {
    heartbeat: { interval: 3000, timeout: 700 },
  });
  relay.swallow();
  clock.advance(3700);
  assert.equal([momentsOf(sent), session.state], [[3000], 'backingOff']);
});

test('heartbeat: false sends nothing', async () => {
  const { sent, run } = await simulated({}, { heartbeat: false });
  await run(600_000);
  assert.is(sent.length, 3);
});

test.run();
