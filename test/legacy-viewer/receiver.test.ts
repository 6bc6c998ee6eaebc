// Here `xstate` is version 4, which @xstate/inspect needs. The session under test runs on version 5.
import { once } from 'node:events';
import { createWebSocketReceiver } from '@xstate/inspect';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import * as machines from '../../machines/index.js';
import { inspecting } from '../inspector/scene.js';
import { authorized, nextEvent, suiteOf } from '../support/harness.js';

const charts = { ...machines };
const test = suiteOf("@xstate/inspect's own receiver");

/** Everything that the receiver passes on during a session with a reconnect and a download. */
async function watchSession() {
  const { url, inspect, close } = await inspecting();
  let socket;
  globalThis.WebSocket = function (address) {
    return (socket = new WebSocket(address));
  };
  const received = [];
  createWebSocketReceiver({ server: new URL(url).host }).subscribe((event) => received.push(event));
  let sent = 0;
  socket.on('message', () => sent++);
  await once(socket, 'open');

  const { session, emulator } = await authorized({}, { inspect });
  const reconnected = nextEvent(session, 'reconnected');
  emulator.faults.drop();
  await reconnected;
  await session.download(emulator.sample.file);
  await session.shutdown();
  session.actor.stop();
  await Promise.all([once(socket, 'close'), close()]);
  assert.is(received.length, sent, 'The receiver drops a message that it cannot parse');
  const of = (type) => received.filter((event) => event.type === type);
  return { of, sessionId: session.actor.sessionId };
}

test('it rebuilds all five charts, with every state', async () => {
  const registered = (await watchSession()).of('service.register');
  const idsOf = (node) => [node.id, ...Object.values(node.states).flatMap(idsOf)];
  for (const name of ['session', 'request', 'frames', 'download', 'entitlement']) {
    const { machine, state } = registered.find((event) => event.machine.id === name);
    assert.equal(idsOf(machine), idsOf(charts[`${name}Machine`].root));
    assert.equal(machine.initialStateValue, state.value);
    // Reading the definition resolves every target, as a viewer does to draw it.
    assert.ok(JSON.stringify(machine.definition));
  }
  const { machine } = registered.find(({ id }) => id === 'session');
  const [lost] = machine.states.linked.on['link.lost'];
  assert.equal([lost.cond.name, lost.target[0].id], ['mayResume', 'backingOff']);
});

test('it follows a reconnect by states and events, and sees every actor stop', async () => {
  const { of, sessionId } = await watchSession();
  const own = (type) => of(type).filter((event) => event.sessionId === sessionId);
  const leaves = own('service.state').map(({ state }) => state.toStrings().at(-1).split('.').at(-1));
  assert.is(
    leaves.filter((leaf, index) => leaf !== leaves[index - 1]).join(' '),
    'balancerLookup connecting awaitingInit initialized authorized backingOff resuming authorized shuttingDown closed',
  );
  const { state } = own('service.state').find((event) => event.state.matches('backingOff'));
  assert.equal([state.event.type, state.context.attempt, state.hasTag('recovering')], ['link.lost', 1, true]);
  const { event } = own('service.event').find((message) => message.event.name === 'link.lost');
  assert.is(event.data.error.code, 'connection_lost');
  assert.is(of('service.register').find(({ id }) => id === 'entitlement').parent, sessionId);
  const ids = (type) =>
    of(type)
      .map((message) => message.sessionId)
      .sort();
  assert.equal(ids('service.stop'), ids('service.register'));
});

test.run();
