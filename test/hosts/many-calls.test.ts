import * as assert from 'uvu/assert';
import { createRateLimiter } from '../../src/index.js';
import { TestClock } from '../../src/testing/test-clock.js';
import { SteppedClock } from '../recovery/stepped-clock.js';
import { defer, initialized, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { scripted } from '../support/scripted-server.js';

const test = suiteOf('very many calls', 300_000);

/** How many elements the methods that copy a whole array go over while `work` runs. */
async function elementsMoved(work: () => unknown) {
  let moved = 0;
  const real = ['shift', 'unshift', 'splice', 'sort', 'indexOf'].map((name) => [name, Array.prototype[name]]);
  for (const [name, method] of real) {
    Array.prototype[name] = function (...args) {
      moved += this.length;
      return method.apply(this, args);
    };
  }
  try {
    await work();
  } finally {
    for (const [name, method] of real) Array.prototype[name] = method;
  }
  return moved;
}

test('100,000 calls inside a listener go out in order, for linear work', async () => {
  const CALLS = 100_000;
  const { session, server } = await scripted('flat', 'license', { timeout: 0 });
  const sent = [];
  // The server shares this process, so its work is kept out of the count.
  server.peer.socket.pause();
  session.on('panel', () => {
    for (let index = 0; index < CALLS; index++)
      sent.push(session.getVariable(`name-${index}`).catch(() => {}));
  });
  const moved = await elementsMoved(async () => {
    server.peer.event('"event_type":102');
    await nextEvent(session, 'panel');
    await new Promise((resolve) => setImmediate(resolve));
  });
  assert.ok(moved < 10 * CALLS, `${moved} elements moved`);
  server.peer.socket.resume();
  await server.until(() => server.unhandled.length === CALLS);
  assert.ok(server.unhandled.every(({ text }, index) => text.includes(`"name-${index}"`)));
});

test('a limiter with a large budget forgets old actions for linear work', async () => {
  const clock = new TestClock();
  const limiter = createRateLimiter({ actions: 50_000, window: 50_000, clock });
  const moved = await elementsMoved(() => {
    for (let action = 0; action < 200_000; action++) {
      assert.ok(limiter.trySpend());
      assert.is(action >= 49_999 && limiter.trySpend(), false);
      clock.advance(1);
    }
  });
  assert.ok(moved < 2_000_000, `${moved} elements moved`);
});

test('a short timeout is kept when the redial waits for the pacer and a longer call is made meanwhile', async () => {
  const clock = new SteppedClock();
  const rateLimit = createRateLimiter({ clock });
  const reconnect = { minDelay: 10, maxDelay: 10 };
  const { emulator, session } = await initialized({}, { clock, rateLimit, reconnect });
  defer(emulator.faults.hold());
  let hasEnded = false;
  const short = rejection(session.getVariable('motd', { timeout: 500 }), { code: 'timed_out' });
  void short.then(() => (hasEnded = true));
  rateLimit.keepSilent(1000);
  emulator.faults.drop();
  await nextEvent(session, 'reconnecting');
  clock.advance(600);
  session.getVariable('motd').catch(() => {});
  // It ran for 10 ms before the pacer held the session, until 1,000.
  clock.advance(889);
  await new Promise((resolve) => setImmediate(resolve));
  assert.is(hasEnded, false);
  clock.advance(1);
  await short;
});

test.run();
