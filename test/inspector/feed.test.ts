import * as assert from 'uvu/assert';
import { assign, createActor, createMachine } from 'xstate';
import { authorized, defer, idle, nextEvent, suiteOf } from '../support/harness.js';
import { inspecting, standing, viewerOf } from './scene.js';

const test = suiteOf("the inspector's feed");

const AUTHORIZED = {
  session: { linked: { connected: 'authorized' } },
  entitlement: { valid: 'vouched' },
  frames: 'expectingText',
  user: { wish: 'in', change: 'none', server: 'known', question: 'none' },
};

const holder = createMachine({
  id: 'holder',
  context: { held: null },
  on: { hold: { actions: assign({ held: ({ event }) => event.held }) } },
});

const statesIn = (messages) =>
  messages.filter(({ type }) => type === 'service.state').map(({ state }) => JSON.parse(state));

test('a late viewer gets the same messages as one that was there from the start', async () => {
  const { url, inspect } = await inspecting();
  const early = await viewerOf(url);
  await authorized({}, { inspect });
  const messages = await (await viewerOf(url)).read();
  assert.equal(messages, await early.read());
  assert.equal(standing(messages), AUTHORIZED);
});

for (const history of [0, 50]) {
  test(`a history of ${history} stays that short, and still tells where every running actor stands`, async () => {
    const { url, inspect } = await inspecting({ history });
    const { session, emulator } = await authorized({}, { inspect });
    emulator.faults.hold('getOnlineUsersCount');
    session.getOnlineUsersCount().catch(() => {});
    for (let count = 0; count < 100; count++) await session.getVariable(emulator.sample.variable);
    const messages = await (await viewerOf(url)).read();
    assert.equal(standing(messages), { ...AUTHORIZED, 'request 4': 'pending' });
    const excerpt = messages.filter(({ isExcerpt }) => isExcerpt);
    assert.is(messages.length - excerpt.length, history);
    // A few for each running actor, and for the latest request of each operation.
    assert.ok(excerpt.length <= 40, `${excerpt.length} messages`);
  });
}

test('the history is bounded in size too', async () => {
  const { url, inspect } = await inspecting();
  const actor = createActor(holder, { inspect }).start();
  for (let count = 0; count < 200; count++) actor.send({ type: 'hold', held: `${count} `.padEnd(60_000) });
  const messages = await (await viewerOf(url)).read();
  assert.ok(JSON.stringify(messages).length < 17 * 2 ** 20);
  assert.match(statesIn(messages).at(-1).context.held, /^199 /);
});

test('a transition comes before the ones that it causes in other charts', async () => {
  const { url, inspect } = await inspecting();
  const { session, emulator } = await authorized({}, { inspect });
  const reconnected = nextEvent(session, 'reconnected');
  emulator.faults.drop();
  await reconnected;
  const lost = statesIn(await (await viewerOf(url)).read()).filter(({ event }) => event.type === 'link.lost');
  assert.equal(
    lost.map(({ value }) => value),
    ['backingOff', AUTHORIZED.user, { valid: 'inGrace' }],
  );
});

test("a value that JSON cannot hold is left out, and never breaks the application's actor", async () => {
  const { url, inspect } = await inspecting();
  const actor = createActor(holder, { inspect }).start();
  const cycle = {};
  cycle.self = cycle;
  const throwing = { toJSON: () => assert.unreachable() };
  for (const held of [cycle, throwing, 'x'.repeat(100_000), 5n, new RangeError('far')])
    actor.send({ type: 'hold', held });
  assert.is(actor.getSnapshot().status, 'active');
  assert.equal(
    statesIn(await (await viewerOf(url)).read()).map(({ context }) => context?.held),
    [undefined, undefined, undefined, '5', { name: 'RangeError', message: 'far' }],
  );
});

test('an actor is registered when it starts, or when a late inspector first sees it', async () => {
  const { url, inspect } = await inspecting();
  createActor(holder, { inspect });
  const { session } = await idle();
  const { unsubscribe } = session.actor.system.inspect(inspect);
  defer(unsubscribe);
  await session.connect();
  const { read } = await viewerOf(url);
  assert.equal(standing(await read()), { session: { linked: { connected: 'awaitingInit' } } });
  session.actor.stop();
  assert.equal(standing(await read()), {});
});

test.run();
