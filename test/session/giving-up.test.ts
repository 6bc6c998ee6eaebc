import { getEventListeners } from 'node:events';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { APP_FIELDS, IDENTITY, LICENSE, LICENSE_FIELDS, scripted } from '../support/scripted-server.js';

const test = suiteOf('aborts and timeouts');

const HI = '"status":1,"content":"hi"';

async function onClock(dialect, stage, options = {}) {
  const clock = new SimulatedClock();
  return { clock, ...(await scripted(dialect, stage, { clock, ...options })) };
}

test('each call times out at its own moment: 15 s unless it says otherwise', async () => {
  const { clock, session } = await onClock('flat', 'initialized');
  const expired = [];
  for (const timeout of [20_000, undefined, 500]) {
    session.getVariable('motd', { timeout }).catch(({ code }) => expired.push([code, clock.now()]));
  }
  for (const moment of [499, 500, 14_999, 15_000, 19_999, 20_000]) {
    clock.set(moment);
    await session.ping();
  }
  assert.equal(
    expired,
    [500, 15_000, 20_000].map((moment) => ['timed_out', moment]),
  );
});

test("the session's timeout option is the default, and an effect's error warns that it may have run", async () => {
  const { clock, session } = await onClock('flat', 'initialized', { timeout: 800 });
  const call = session.setSessionValue('k', 'v');
  clock.increment(800);
  await rejection(call, {
    code: 'timed_out',
    retryable: true,
    message: /setSessionValue.*800 ms.*may have run/,
  });
});

test('0 and Infinity wait for ever', async () => {
  for (const timeout of [0, Infinity]) {
    const { clock, session, answer } = await onClock('flat', 'initialized');
    const call = session.getVariable('motd', { timeout });
    clock.increment(2 ** 40);
    assert.is(await answer(call, HI), 'hi');
  }
});

test("a timeout beyond a timer's range does not fire at once", async () => {
  const { session, answer } = await scripted('flat', 'initialized', { timeout: 2 ** 32 });
  const call = session.getVariable('motd');
  // An overflowing timer would be due before this one.
  await new Promise((resolve) => setTimeout(resolve, 2));
  assert.is(await answer(call, HI), 'hi');
});

test("an abort rejects with the signal's reason, and touches no other call", async () => {
  const { server, session, answer } = await scripted('flat', 'initialized');
  const controller = new AbortController();
  const aborted = session.getVariable('motd', { signal: controller.signal });
  const other = session.getVariable('motd');
  const late = await server.next();
  controller.abort();
  assert.is(await rejection(aborted), controller.signal.reason);
  late.reply('"status":1,"content":"late"');
  assert.is(await answer(other, HI), 'hi');
});

test('a call that is given up before it leaves is never sent', async () => {
  const { clock, server, session, answer } = await onClock('flat', 'connected');
  const controller = new AbortController();
  const initializing = session.initialize(IDENTITY);
  const outcomes = Promise.all([
    rejection(session.getVariable('motd', { signal: AbortSignal.abort() }), { name: 'AbortError' }),
    rejection(session.authorizeByLicense(LICENSE, { signal: controller.signal }), { name: 'AbortError' }),
    rejection(session.authorizeByLicense(LICENSE, { timeout: 5 }), {
      code: 'timed_out',
      message: /not ready/,
    }),
  ]);
  controller.abort();
  clock.increment(5);
  await outcomes;
  await answer(initializing, APP_FIELDS);
  await session.ping();
  assert.is(server.frames.length, 1);
});

test('a signal shared by many calls holds one listener, and none once they are over', async () => {
  const { session, answer } = await scripted('flat', 'initialized');
  const { signal } = new AbortController();
  const calls = Array.from({ length: 30 }, () => session.getVariable('motd', { signal }).catch(() => {}));
  assert.is(getEventListeners(signal, 'abort').length, 1);
  await answer(calls[0], HI);
  await session.shutdown({ signal });
  await session.connect({ signal });
  assert.is(getEventListeners(signal, 'abort').length, 0);
});

const CHANGES = [
  ['an initialize', 'connected', APP_FIELDS, 'initialized', (s, options) => s.initialize(IDENTITY, options)],
  [
    'an authorization',
    'initialized',
    LICENSE_FIELDS,
    'authorized',
    (s, o) => s.authorizeByLicense(LICENSE, o),
  ],
  ['a logout', 'license', '"status":1', 'initialized', (s, options) => s.logout(options)],
];

for (const dialect of DIALECTS) {
  for (const [what, stage, fields, state, call] of CHANGES) {
    test(`${dialect}: ${what} that succeeds after its caller gave up still counts`, async () => {
      for (const way of ['abort', 'timeout']) {
        const { clock, server, session } = await onClock(dialect, stage);
        const controller = new AbortController();
        const outcome = rejection(call(session, { signal: controller.signal, timeout: 10 }));
        const request = await server.next();
        if (way === 'abort') controller.abort();
        else clock.increment(10);
        await outcome;
        const changed = new Promise((resolve) => session.on('state', resolve));
        request.reply(fields);
        assert.is(await changed, state);
        assert.is(session.hasLevel('pro'), state === 'authorized');
      }
    });
  }

  test(`${dialect}: a late refusal authorizes nobody`, async () => {
    const { clock, server, session } = await onClock(dialect, 'initialized');
    const outcome = rejection(session.authorizeByLicense(LICENSE));
    clock.increment(15_000);
    await outcome;
    (await server.next()).reply(LICENSE_FIELDS.replace('"status":1', '"status":100'));
    await session.ping();
    assert.is(session.state, 'initialized');
  });
}

test.run();
