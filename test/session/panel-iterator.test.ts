import { getEventListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { rejection, suiteOf } from '../support/harness.js';
import { PATIENTLY, scripted } from '../support/scripted-server.js';

const test = suiteOf('panelEvents()');

const DONE = { done: true, value: undefined };

async function typesOf(events) {
  const types = [];
  for await (const { type } of events) types.push(type);
  return types;
}

async function deliver({ server, session }, ...types) {
  for (const type of types) server.peer.event(`"event_type":${type}`);
  await session.ping();
}

test('each iterator keeps every event from its making until the shutdown', async () => {
  const scene = await scripted('flat', 'initialized');
  await deliver(scene, 900);
  const early = typesOf(scene.session.panelEvents());
  await deliver(scene, 901);
  const late = scene.session.panelEvents();
  await deliver(scene, 902, 903);
  await scene.session.shutdown(PATIENTLY);
  assert.equal(await early, [901, 902, 903]);
  assert.equal(await typesOf(late), [902, 903]);
});

test("it ends without throwing when the server closes, after the server's last event", async () => {
  const { server, session } = await scripted('flat', 'initialized');
  server.peer.event('"event_type":101');
  server.peer.socket.close(4101);
  assert.equal(await typesOf(session.panelEvents()), [101]);
});

test('one made before connecting hears the session, and not the one after it', async () => {
  const scene = await scripted('flat', 'idle');
  const events = scene.session.panelEvents();
  for (const type of [900, 901]) {
    await scene.session.connect();
    await deliver(scene, type);
    await scene.session.shutdown(PATIENTLY);
  }
  assert.equal(await typesOf(events), [900]);
});

test('it ends when a session that never connected is shut down, and at once on a closed one', async () => {
  const { session } = await scripted('flat', 'idle');
  const waiting = session.panelEvents().next();
  await session.shutdown(PATIENTLY);
  assert.equal(await Promise.race([waiting, setImmediate('still waiting')]), DONE);
  assert.equal(await session.panelEvents().next(), DONE);
});

test('reads that overlap are served in order, and return() ends those that wait', async () => {
  const scene = await scripted('flat', 'initialized');
  const events = scene.session.panelEvents();
  const reads = Promise.all([events.next(), events.next(), events.next()]);
  await deliver(scene, 900, 901);
  await events.return();
  assert.equal(
    (await reads).map(({ value }) => value?.type),
    [900, 901, undefined],
  );
});

test("an abort throws the signal's reason once, and lets go of the signal", async () => {
  const { session } = await scripted('flat', 'initialized');
  const controller = new AbortController();
  const events = session.panelEvents({ signal: controller.signal });
  const loop = typesOf(events);
  controller.abort('enough');
  assert.is(await rejection(loop), 'enough');
  assert.equal(await events.next(), DONE);
  assert.is(await rejection(typesOf(session.panelEvents({ signal: controller.signal }))), 'enough');
  assert.equal(getEventListeners(controller.signal, 'abort'), []);
});

test('something that is no signal is refused', async () => {
  const { session } = await scripted('flat', 'idle');
  const read = async () => session.panelEvents({ signal: new AbortController() }).next();
  await rejection(read(), { code: 'invalid_argument', message: /signal/ });
});

test('an iterator that nobody reads stops collecting at 10,000 events, and says so after them', async () => {
  const { server, session } = await scripted('flat', 'initialized', { timeout: 0 });
  const events = session.panelEvents();
  await deliver({ server, session }, ...Array(10_001).fill(900));
  for (let count = 0; count < 10_000; count++) assert.not((await events.next()).done);
  await rejection(events.next(), { code: 'limit_exceeded' });
});

test('large events fill an unread iterator sooner', async () => {
  const { server, session } = await scripted('flat', 'initialized', { timeout: 0 });
  const events = session.panelEvents();
  for (let count = 0; count < 2; count++) {
    server.peer.event(`"event_type":900,"content":{"text":"${'x'.repeat(5_000_000)}"}`);
  }
  await deliver({ server, session }, 900);
  for (let count = 0; count < 2; count++)
    assert.is((await events.next()).value.content.text.length, 5_000_000);
  await rejection(events.next(), { code: 'limit_exceeded' });
});

test.run();
