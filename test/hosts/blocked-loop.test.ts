import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import * as assert from 'uvu/assert';
import { createActor } from 'xstate';
import { createSession, createSessionMachine, sessionOf } from '../../src/index.js';
import { connectSocket } from '../../src/socket/index.js';
import { defer, rejection, suiteOf } from '../support/harness.js';
import { IDENTITY } from '../support/scripted-server.js';

const test = suiteOf('synchronous work past a timeout');

const TIMEOUT = 20;
const options = { reconnect: false, rateLimit: false, timeout: 60_000 };

async function startServer() {
  const sent = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('distant-server.mjs', import.meta.url), {
    workerData: sent,
    execArgv: [],
  });
  defer(() => worker.terminate());
  const [endpoint] = await once(worker, 'message');
  return {
    endpoint,
    /** Blocks this thread until the server has written this many times, and a timeout has passed on top. */
    workUntil(writes: number) {
      for (let count; (count = Atomics.load(sent, 0)) < writes;) Atomics.wait(sent, 0, count);
      Atomics.wait(sent, 0, Atomics.load(sent, 0), 2 * TIMEOUT);
    },
  };
}

/** Goes on where Node runs timers before it next reads a socket. */
const beforeTimers = () => new Promise((resolve) => setImmediate(resolve));

const makers = {
  'a session': createSession,
  "an application's own actor": (all) => sessionOf(createActor(createSessionMachine(all)).start()),
};

async function initialized(make = createSession) {
  const server = await startServer();
  const session = make({ ...options, endpoint: server.endpoint });
  defer(() => session.actor.stop());
  await session.connect();
  await session.initialize(IDENTITY);
  await beforeTimers();
  return { ...server, session };
}

for (const [name, make] of Object.entries(makers)) {
  test(`${name} gets the reply that lay in the socket`, async () => {
    const { session, workUntil } = await initialized(make);
    const reply = session.getVariable('motd', { timeout: TIMEOUT });
    workUntil(2);
    assert.is(await reply, 'on time');
  });
}

test('a call that has no reply still times out, however busy the application stays', async () => {
  const { session, workUntil } = await initialized();
  const busy = setInterval(() => workUntil(0), 1);
  defer(() => clearInterval(busy));
  await rejection(session.getVariable('unanswered', { timeout: TIMEOUT }), { code: 'timed_out' });
});

test("a chart's delay waits too: a shutdown gets the close frame that lay in the socket", async () => {
  const { session, workUntil } = await initialized();
  const closed = session.shutdown({ timeout: TIMEOUT });
  // The server's side ends only once ours has, so its close frame is not counted.
  for (let round = 0; round < 25; round++) workUntil(0);
  await closed;
});

test('a plain socket gets the message that lay in it', async () => {
  const { endpoint, workUntil } = await startServer();
  const socket = await connectSocket(endpoint);
  defer(() => socket.forceClose());
  await beforeTimers();
  void socket.sendText('{"id":7}');
  const message = socket.read({ timeout: TIMEOUT });
  workUntil(1);
  assert.match((await message).data, 'on time');
});

test.run();
