import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { rejection, suiteOf } from '../support/harness.js';
import { scripted } from '../support/scripted-server.js';

const test = suiteOf('ping');

test('flat: a ping is a ping frame, works before initialize, and gives the round trip', async () => {
  const clock = new SimulatedClock();
  const { server, session } = await scripted('flat', 'connected', { clock });
  clock.increment(1000);
  server.peer.socket.on('ping', () => clock.increment(42));
  assert.is(await session.ping(), 42);
  assert.equal(server.frames, []);
});

test('flat: a pong that answers nothing settles nothing, so the ping times out', async () => {
  const clock = new SimulatedClock();
  const { server, session } = await scripted('flat', 'initialized', { clock });
  server.peer.socket.pause();
  const ping = session.ping({ timeout: 100 });
  for (const payload of ['', 'other', '1', '999']) server.peer.socket.pong(payload);
  server.peer.event('"event_type":900');
  await session.panelEvents().next();
  clock.increment(100);
  await rejection(ping, { code: 'timed_out' });
});

test('envelope: a ping is packet 0, whose reply has no status', async () => {
  const clock = new SimulatedClock();
  const slowLink = { packet: ({ type }) => void (type === 0 && clock.increment(42)) };
  const { server, session } = await scripted('envelope', 'initialized', { clock }, slowLink);
  assert.is(await session.ping(), 42);
  assert.match(server.frames[1], /^{"type":0,"payload":{"id":\d+}}$/);
});

test('envelope: a ping is a packet, so it cannot come before initialize', async () => {
  const { session } = await scripted('envelope', 'connected');
  await rejection(session.ping(), { code: 'invalid_state' });
});

test.run();
