import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { SimulatedClock, createActor } from 'xstate';
import { createSessionMachine, fromSocket, sessionOf } from '../../src/index.js';
import { dial as webDial } from '../../src/transport/web/dial.js';
import { defer, record, suiteOf } from '../support/harness.js';
import { APP_FIELDS, IDENTITY } from '../support/scripted-server.js';

const test = suiteOf('sockets that emit out of turn');

const ignore = () => {};
const MAX_DELAY = 100;

/** Each makes a `Dial` whose sockets emit what the test tells them to, and adds them to `sockets`. */
const IMPLEMENTATIONS = {
  "the platform's WebSocket"(sockets) {
    const original = globalThis.WebSocket;
    defer(() => (globalThis.WebSocket = original));
    globalThis.WebSocket = class {
      OPEN = 1;
      readyState = 1;
      close = ignore;
      constructor() {
        const sent = [];
        this.send = (text) => sent.push(text);
        sockets.push({
          sent,
          open: () => this.onopen(),
          text: (data) => this.onmessage({ data }),
          error: () => this.onerror(),
          close: (code = 1006) => this.onclose({ code, reason: '' }),
        });
      }
    };
    return webDial;
  },
  'a Dial that never falls silent': (sockets) => (_url, _options, handlers) => {
    const sent = [];
    sockets.push({
      sent,
      open: () => handlers.open({}),
      text: handlers.text,
      error: () => handlers.end({ kind: 'broken' }),
      close: (code) => handlers.end(code ? { kind: 'closed', code, reason: '' } : { kind: 'broken' }),
    });
    return { bytesRead: 0, sendText: (text) => sent.push(text), close: ignore, terminate: ignore };
  },
};

const replyTo = (text, fields) => `{"id":${JSON.parse(text).id},${fields}}`;

/** An initialized session whose first socket has just broken, and which is now dialling its second. */
async function redialling(implement) {
  const [sockets, clock] = [[], new SimulatedClock()];
  const reconnect = { minDelay: 1, maxDelay: MAX_DELAY };
  const machine = createSessionMachine({ endpoint: 'ws://127.0.0.1:1', reconnect, clock });
  const actors = { socket: fromSocket(implement(sockets)) };
  const session = sessionOf(createActor(machine.provide({ actors }), { clock }).start());
  defer(() => session.actor.stop());

  function accept(socket) {
    socket.open();
    socket.text(replyTo(socket.sent[0], APP_FIELDS));
  }
  async function waitOutBackoff() {
    await setImmediate();
    clock.increment(MAX_DELAY);
  }

  const started = Promise.all([session.connect(), session.initialize(IDENTITY)]);
  accept(sockets[0]);
  await started;
  sockets[0].close();
  await waitOutBackoff();
  return { session, sockets, accept, waitOutBackoff };
}

for (const [name, implement] of Object.entries(IMPLEMENTATIONS)) {
  test(`${name}: the previous socket's reply, event, error and close leave the next one unaffected`, async () => {
    const { session, sockets, accept } = await redialling(implement);
    const [old, next] = sockets;
    accept(next);
    const heard = ['state', 'panel', 'error', 'shutdown'].map((event) => record(session, event));
    const call = session.getVariable('motd');

    old.text(replyTo(next.sent.at(-1), '"status":1,"content":"stale"'));
    old.text('{"id":18446744073709551615,"event_type":201}');
    old.text('not a packet');
    old.open();
    old.error();
    old.close(4100);
    await setImmediate();

    next.text(replyTo(next.sent.at(-1), '"status":1,"content":"fresh"'));
    assert.is(await call, 'fresh');
    assert.equal(heard.flat(), []);
  });

  for (const events of ['error', 'close', 'error close', 'error close error close', 'close close error']) {
    test(`${name}: a failed dial that emits "${events}" is retried exactly once`, async () => {
      const { session, sockets, accept, waitOutBackoff } = await redialling(implement);
      const retries = record(session, 'reconnecting');
      // The later events come while the retry is already dialling.
      for (const event of events.split(' ')) {
        sockets[1][event]();
        await waitOutBackoff();
      }
      assert.equal([sockets.length, retries.length], [3, 1]);
      accept(sockets[2]);
      assert.equal([session.state, session.isConnected], ['initialized', true]);
    });
  }
}

test.run();
