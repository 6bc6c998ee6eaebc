import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import { assign, createActor, createMachine } from 'xstate';
import { connectInspector } from '../../src/inspector/index.js';
import { authorized, defer, suiteOf } from '../support/harness.js';
import { inspecting, recordingOf, standing, verdictIn, viewerOf } from './scene.js';

const test = suiteOf('connectInspector', 120_000);

const counter = createMachine({
  id: 'counter',
  context: { count: 0 },
  on: { add: { actions: assign({ count: ({ context }) => context.count + 1 }) } },
});

const REGISTER = {
  type: 'service.register',
  sessionId: 'x:0',
  at: 1,
  id: 'door',
  machine: '{"id":"door"}',
  state: '{"value":"shut","tags":[],"event":{"type":"xstate.init"}}',
};

function connected(url: string) {
  const connection = connectInspector(url);
  defer(connection.close);
  return connection;
}

/** A bare application, or the HTTP status with which it is refused. */
function dial(url: string, headers = {}) {
  const socket = new WebSocket(`${url}intake`, { headers }).on('error', () => {});
  defer(() => socket.terminate());
  return new Promise((resolve) =>
    socket
      .on('open', () => resolve(socket))
      .on('unexpected-response', (_, { statusCode }) => resolve(statusCode)),
  );
}

const isEntitled = (messages) => verdictIn(recordingOf(messages)).title === 'Entitled';
const portOf = (url: string) => Number(new URL(url).port);

test('the inspector hears all that one in the same process would', async () => {
  const [near, far] = [await inspecting(), await inspecting()];
  const remote = connected(far.url);
  await authorized({}, { inspect: (event) => [near, remote].forEach(({ inspect }) => inspect(event)) });
  const expected = await (await viewerOf(near.url)).read();
  const heard = await (await viewerOf(far.url)).until(({ length }) => length >= expected.length);
  const gist = ({ type, state, event, moves, machine }) => ({ type, state, event, moves, machine });
  assert.equal(heard.map(gist), expected.map(gist));
  assert.equal(recordingOf(heard).owners, [heard[0].sessionId]);
});

test('an inspector that starts late, and then again, is told the whole story each time', async () => {
  const { url, close } = await inspecting();
  await close();
  await authorized({}, { inspect: connected(url).inspect });
  for (let run = 0; run < 2; run++) {
    const inspector = await inspecting({ port: portOf(url) });
    const messages = await (await viewerOf(url)).until(isEntitled);
    assert.is(JSON.parse(messages[0].state).value, 'idle');
    await inspector.close();
  }
});

test('it buffers within a bound, and close delivers the latest', async () => {
  const { url } = await inspecting({ history: 100_000 });
  const { until } = await viewerOf(url);
  const { inspect, close } = connected(url);
  const actor = createActor(counter, { inspect }).start();
  for (let count = 0; count < 8000; count++) actor.send({ type: 'add' });
  await close();
  const messages = await until((all) => all.at(-1)?.type === 'service.stop');
  assert.ok(messages.length <= 10_003, `${messages.length} messages`);
  assert.is(JSON.parse(messages.at(-2).state).context.count, 8000);
  assert.is(actor.getSnapshot().status, 'active');
});

test('two applications with the same ids stay apart, and the actors of one that leaves are stopped', async () => {
  const { url } = await inspecting();
  const { until } = await viewerOf(url);
  const [first, second] = [await dial(url), await dial(url)];
  first.send(JSON.stringify(REGISTER));
  second.send(JSON.stringify({ ...REGISTER, id: 'gate' }));
  assert.equal(standing(await until(({ length }) => length === 2)), { door: 'shut', gate: 'shut' });
  first.terminate();
  assert.equal(standing(await until(({ length }) => length === 3)), { gate: 'shut' });
});

test('pages on localhost may report, and others only when appOrigins names them', async () => {
  const { url } = await inspecting({
    appOrigins: ['https://app.example', 'tauri://localhost'],
    allowOrigins: ['https://viewer.example'],
  });
  const local = [
    'http://localhost:5173',
    'https://localhost',
    'http://127.0.0.1:3000',
    'http://my.localhost',
  ];
  for (const origin of [...local, 'https://app.example', 'tauri://localhost'])
    assert.instance(await dial(url, { origin }), WebSocket, origin);
  const lookalikes = ['http://localhost.example', 'http://127.0.0.1.example', 'http://notlocalhost'];
  for (const origin of [...lookalikes, 'https://viewer.example', 'http://app.example', 'null', ''])
    assert.is(await dial(url, { origin }), 403, origin);
  assert.is(await dial(url, { host: 'other.example' }), 403);
});

test('an application is told nothing, and cannot read the feed', async () => {
  const { url, inspect } = await inspecting();
  const app = await dial(url, { origin: 'http://localhost:5173' });
  const heard = [];
  app.on('message', (data) => heard.push(data));
  createActor(counter, { inspect }).start();
  app.ping();
  await once(app, 'pong');
  assert.equal(heard, []);
});

test('what is not a message ends that connection, and reaches no viewer', async () => {
  const { url } = await inspecting();
  const { read } = await viewerOf(url);
  const deep = `${'{"a":'.repeat(5000)}"b"${'}'.repeat(5000)}`;
  const changes = [
    { type: 'recording' },
    { sessionId: 7 },
    { at: 1e300 },
    { machine: 'null' },
    { state: '{' },
    { state: '{"value":"shut","tags":"no","event":{"type":"x"}}' },
    { state: `{"value":${deep},"tags":[],"event":{"type":"x"}}` },
    { type: 'service.state', moves: [null] },
  ];
  const texts = changes.map((change) => JSON.stringify({ ...REGISTER, ...change }));
  for (const data of [...texts, '', 'null', Buffer.from(JSON.stringify(REGISTER))]) {
    const app = await dial(url);
    app.send(data);
    app.send(JSON.stringify(REGISTER));
    assert.is((await once(app, 'close'))[0], 1008, String(data).slice(0, 200));
  }
  const app = await dial(url);
  app.send('x'.repeat(5 * 2 ** 20));
  await once(app, 'close');
  assert.equal(await read(), []);
});

test('an address that is not on loopback is refused before anything is sent', () => {
  for (const url of [
    undefined,
    '',
    8900,
    'http://other.example/',
    'http://localhost.example/',
    'http://localhost:99999/',
    'http://localhost:80@other.example/',
  ])
    assert.throws(
      () => connectInspector(url),
      ({ code }) => code === 'invalid_argument',
      String(url),
    );
});

test('close settles though the inspector never answers, and inspect never throws', async () => {
  const silent = createServer((socket) => socket.on('error', () => {}).resume()).listen(0, '127.0.0.1');
  defer(() => silent.close());
  await once(silent, 'listening');
  const { inspect, close } = connected(`http://127.0.0.1:${silent.address().port}/`);
  assert.not.throws(() => inspect(null));
  await Promise.all([close(), close()]);
});

test('a process that never closes it still ends, in silence, with an inspector or without', async () => {
  const { url, close } = await inspecting();
  const { until } = await viewerOf(url);
  const script = `import { createActor, createMachine } from 'xstate';
    import { connectInspector } from './src/inspector/connect/connect-inspector.ts';
    createActor(createMachine({ id: 'brief' }), { inspect: connectInspector('${url}').inspect }).start();`;
  const run = () =>
    promisify(execFile)(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]);
  assert.equal({ ...(await run()) }, { stdout: '', stderr: '' });
  await until((messages) => messages[0]?.id === 'brief');
  await close();
  assert.equal({ ...(await run()) }, { stdout: '', stderr: '' });
});

test.run();
