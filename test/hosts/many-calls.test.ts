import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Line } from '../../src/base/line.js';
import { createRateLimiter } from '../../src/index.js';
import { TestClock } from '../../src/testing/test-clock.js';
import { SteppedClock } from '../recovery/stepped-clock.js';
import { defer, initialized, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { scripted } from '../support/scripted-server.js';

const test = suiteOf('very many calls', 300_000);

/** How many elements the methods that copy or search a whole array go over while `work` runs. */
async function elementsMoved(work: () => unknown) {
  let moved = 0;
  const real = ['shift', 'unshift', 'splice', 'sort', 'indexOf', 'some'].map((name) => [
    name,
    Array.prototype[name],
  ]);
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

test('calls that are refused at once do not each go over those that wait for the pacer', async () => {
  const { session } = await scripted('flat', 'license', { rateLimit: { actions: 2, window: 1e9 } });
  for (let index = 0; index < 2000; index++) session.getVariable('motd').catch(() => {});
  const refuse = () => rejection(session.getCurrentAccount(), { code: 'invalid_state' });
  const moved = await elementsMoved(() => Promise.all(Array.from({ length: 2000 }, refuse)));
  assert.ok(moved < 100_000, `${moved} elements moved`);
});

test('many reads of the panel events end for linear work', async () => {
  const events = (await scripted('flat', 'license')).session.panelEvents();
  const reads = Array.from({ length: 10_000 }, () => events.next());
  assert.ok((await elementsMoved(() => events.return())) < 100_000);
  assert.ok((await Promise.all(reads)).every(({ done }) => done));
});

test('a Line keeps the order of a Set, whoever joins or leaves', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('add', 'delete', 'look', 'serve'), fc.nat(5)), {
    size: 'large',
  });
  const property = fc.property(steps, (list) => {
    const [line, set] = [new Line(), new Set()];
    for (const [step, item] of list) {
      if (step in set) for (const each of [line, set]) each[step](item);
      else assert.is(line.first, [...set][0]);
      if (step === 'serve') assert.is(set.delete(line.first), line.delete(line.first));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a Line is served in one pass', () => {
  const line = new Line(Array.from({ length: 1000 }, (_, index) => index));
  let passes = 0;
  line.values = () => (passes++, Set.prototype.values.call(line));
  while (line.size > 0) line.delete(line.first);
  assert.is(passes, 1);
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
  // It ran for up to 10 ms before the pacer held the session, until 1,000.
  clock.advance(889);
  await new Promise((resolve) => setImmediate(resolve));
  assert.is(hasEnded, false);
  clock.advance(11);
  await short;
});

test.run();
