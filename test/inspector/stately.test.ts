import { once } from 'node:events';
import { createInspector, createWebSocketInspector } from '@statelyai/inspect';
import * as assert from 'uvu/assert';
import { WebSocketServer } from 'ws';
import { createSession } from '../../src/index.js';
import { defer, suiteOf } from '../support/harness.js';
import { SECRET, secretTour } from './secret-tour.js';

const test = suiteOf('@statelyai/inspect');

/** Runs the tour under an inspector whose output comes back through `deliver`, and checks that output. */
async function checkTour(dialect, inspectorFor) {
  const texts: string[] = [];
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const { inspect } = await inspectorFor((text: string) => {
    texts.push(text);
    if (JSON.parse(text).snapshot?.value === 'closed' && JSON.parse(text).event) finish();
  });
  const { options, run } = await secretTour(dialect);
  await run(createSession({ ...options, inspect }));
  await finished;

  const events = texts.map((text) => JSON.parse(text));
  for (const name of ['session', 'entitlement', 'frames', 'request', 'download']) {
    const actor = events.find((event) => event.type === '@xstate.actor' && event.name.startsWith(name));
    assert.ok(JSON.parse(actor.definition).states, name);
  }
  assert.ok(
    events.some(({ event, snapshot }) => event?.type === 'link.lost' && snapshot?.value === 'backingOff'),
  );
  assert.equal(
    texts.filter((text) => SECRET.test(text)),
    [],
  );
}

test('an adapter of your own gets all five charts and no secret', () =>
  checkTour('envelope', (deliver) => createInspector({ send: (event) => deliver(JSON.stringify(event)) })));

test('so does a local server, through its WebSocket inspector', () =>
  checkTour('flat', async (deliver) => {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    defer(() => server.close());
    await once(server, 'listening');
    const url = `ws://127.0.0.1:${server.address().port}`;
    const inspector = createWebSocketInspector({ url, maxDeferredEvents: Infinity });
    defer(() => inspector.stop());
    const [socket] = await once(server, 'connection');
    socket.on('message', (data) => deliver(String(data)));
    return inspector;
  }));

test.run();
