import { getEventListeners, once } from 'node:events';
import http from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { WebSocketServer } from 'ws';
import { BlazeauthError, connectSocket } from '../../src/socket/index.js';
import {
  cleanUpAfterEach,
  failureOf,
  listen,
  sends,
  startRawPeer,
  startSilentPeer,
} from '../transport/peers.js';

cleanUpAfterEach(test);

const codeOf = async (promise: Promise<unknown>) => (await failureOf(promise)).code;

async function connectPair(options = {}) {
  const { server, host } = await listen(http.createServer());
  const accepted = once(new WebSocketServer({ server }), 'connection');
  const socket = await connectSocket(new URL(`ws://${host}`), options);
  const [remote, request] = await accepted;
  return { socket, remote, request };
}

async function readAll(socket) {
  const all = [];
  for await (const { kind, data } of socket) all.push(kind === 'close' ? kind : data);
  return all;
}

test('headers are sent, and the signal is let go once the socket is open', async () => {
  const { signal } = new AbortController();
  const { socket, request } = await connectPair({ headers: { Authorization: 'Bearer x' }, signal });
  assert.equal([request.headers.authorization, socket.state], ['Bearer x', 'open']);
  assert.equal(getEventListeners(signal, 'abort'), []);
});

test('connecting ends by its timeout or its signal, leaving nothing open', async () => {
  const peer = await startSilentPeer();
  const controller = new AbortController();
  const aborted = failureOf(
    connectSocket(`ws://${peer.host}`, { signal: controller.signal, timeout: 2 ** 40 }),
  );
  await once(peer.server, 'connection');
  controller.abort('enough');
  assert.is(await aborted, 'enough');
  assert.is(await failureOf(connectSocket(`ws://${peer.host}`, { signal: controller.signal })), 'enough');
  assert.is(await codeOf(connectSocket(`ws://${peer.host}`, { timeout: 20 })), 'timed_out');
  await peer.idle();
});

test('a refused handshake says whether and when to try again', async () => {
  const { host } = await listen(
    http.createServer(({ url }, response) => response.writeHead(+url!.slice(1), { 'Retry-After': 3 }).end()),
  );
  for (const [status, ...expected] of [
    [429, 'rate_limited', true, 3000],
    [503, 'connection_lost', true, 3000],
    [408, 'connection_lost', true, 3000],
    [302, 'connection_lost', true, 3000],
    [404, 'connection_lost', false, 3000],
  ]) {
    const { code, retryable, retryAfter, message } = await failureOf(connectSocket(`ws://${host}/${status}`));
    assert.equal([code, retryable, retryAfter], expected);
    assert.match(message, `HTTP ${status}`);
  }
});

test('overlapping reads are served in order, and one that gave up takes nothing', async () => {
  const { socket, remote } = await connectPair();
  const controller = new AbortController();
  const [first, late, aborted, second] = [{}, { timeout: 1 }, { signal: controller.signal }, {}].map(
    (options) =>
      socket.read(options).then(
        ({ data }) => data,
        (error) => error.code ?? error,
      ),
  );
  controller.abort('enough');
  assert.equal([await late, await aborted], ['timed_out', 'enough']);
  remote.send('a');
  remote.send('b');
  assert.equal([await first, await second], ['a', 'b']);
});

test('many reads share one listener on their signal, since Node prints a warning past ten', async () => {
  const { socket } = await connectPair();
  const controller = new AbortController();
  const reads = Array.from({ length: 11 }, () => failureOf(socket.read(controller)));
  assert.is(getEventListeners(controller.signal, 'abort').length, 1);
  controller.abort('enough');
  assert.equal(await Promise.all(reads), Array(11).fill('enough'));
  assert.equal(getEventListeners(controller.signal, 'abort'), []);
});

test('a buffer is sent as its view, is not altered, and may be reused afterwards', async () => {
  const { socket, remote } = await connectPair();
  remote.on('message', (data) => remote.send(data));
  const buffer = Uint8Array.of(1, 2, 3, 4);
  await socket.sendBinary(new DataView(buffer.buffer, 1, 2));
  await socket.sendBinary(buffer.buffer);
  buffer.fill(0);
  assert.equal(
    [(await socket.read()).data, (await socket.read()).data],
    [Uint8Array.of(2, 3), Uint8Array.of(1, 2, 3, 4)],
  );
});

test('overlapping closes share one handshake, and what came before it is still read', async () => {
  const { socket, remote } = await connectPair();
  remote.on('message', (data) => remote.send(`${data}`));
  const heard = once(remote, 'close');
  const calls = [socket.sendText('last'), socket.close(4000, 'first'), socket.close(4001, 'second')];
  assert.equal([socket.state, await codeOf(socket.sendText('late'))], ['closing', 'invalid_state']);
  await Promise.all(calls);
  assert.equal([socket.state, (await heard).join()], ['closed', '4000,first']);
  assert.equal(await readAll(socket), ['last', 'close']);
  assert.is((await failureOf(socket.read())).closeCode, 4000);
  assert.is(await codeOf(socket.ping()), 'closed');
  await socket.close();
});

test('a close that is never answered times out and drops the link; disposal does not throw', async () => {
  const peer = await startRawPeer(sends(''));
  const socket = await connectSocket(`ws://${peer.host}`, { timeout: 1500 });
  const outcomes = [codeOf(socket.read()), codeOf(socket.close()), socket[Symbol.asyncDispose]()];
  assert.equal(
    [...(await Promise.all(outcomes)), socket.state],
    ['timed_out', 'timed_out', undefined, 'closed'],
  );
  await peer.idle();
});

test('forceClose settles reads, loops, sends and a close at once', async () => {
  const peer = await startRawPeer();
  const socket = await connectSocket(`ws://${peer.host}`);
  const outcomes = [
    codeOf(socket.read()),
    readAll(socket),
    codeOf(socket.sendBinary(new Uint8Array(64 << 20))),
    socket.close(),
  ];
  socket.forceClose();
  assert.is(socket.state, 'closed');
  assert.equal(await Promise.all(outcomes), ['shutdown', [], 'shutdown', undefined]);
});

test('a broken link fails reads only after what had arrived', async () => {
  const peer = await startRawPeer((stream) => stream.end(Buffer.from('810161', 'hex')));
  const socket = await connectSocket(`ws://${peer.host}`);
  assert.is((await socket.read()).data, 'a');
  assert.is(await codeOf(readAll(socket)), 'connection_lost');
});

test('a message over maxMessageBytes ends the socket', async () => {
  const { socket, remote } = await connectPair({ maxMessageBytes: 4 });
  remote.send('four');
  remote.send('five!');
  assert.equal([(await socket.read()).data, await codeOf(socket.read())], ['four', 'limit_exceeded']);
});

test('a full buffer holds the server back and loses nothing', async () => {
  const { socket, remote } = await connectPair({ maxBufferedBytes: 1 });
  const count = 64;
  for (let index = 0; index < count; index++) remote.send(Buffer.alloc(1 << 20, index));
  // Another socket's round trips give the flood every chance to get through.
  const other = await connectPair();
  for (let trip = 0; trip < 300; trip++) await other.socket.ping().then(() => other.socket.read());
  assert.ok(remote.bufferedAmount > 0);
  for (let index = 0; index < count; index++) assert.is((await socket.read()).data[0], index);
});

test('closing with a full buffer finishes, keeping the oldest messages', async () => {
  const { socket, remote } = await connectPair({ maxBufferedBytes: 1 });
  const closed = socket.close();
  for (const text of 'abc') remote.send(text);
  await closed;
  assert.equal(await readAll(socket), ['a', 'close']);
});

test('bad arguments are refused without being quoted, and the socket stays open', async () => {
  const { socket, request } = await connectPair();
  const url = `ws://${request.headers.host}`;
  const badOptions = [
    null,
    { timeout: -1 },
    { timeout: '5' },
    { signal: {} },
    { maxBufferedBytes: 0 },
    { maxMessageBytes: NaN },
    { headers: new Map() },
    { headers: { a: 'MARKER\r\nb: c' } },
    { headers: { 'a: MARKER': '' } },
    { headers: { 'Sec-WebSocket-Key': 'MARKER' } },
    { proxy: 'MARKER' },
  ];
  const calls = [
    ...['MARKER', `${url}/#MARKER`, url.replace('ws', 'http'), undefined].map((bad) =>
      connectSocket(bad as never),
    ),
    ...badOptions.map((bad) => connectSocket(url, bad as never)),
    ...[999, 1005, 1006, 2000, 5000, 1000.5].map((code) => socket.close(code)),
    socket.close(1000, 'é'.repeat(62)),
    socket.ping('é'.repeat(63)),
    socket.pong(5 as never),
    socket.sendText({} as never),
    socket.sendBinary('text' as never),
    socket.read(1000 as never),
    socket.read({ timeout: NaN }),
  ];
  for (const error of await Promise.all(calls.map(failureOf))) {
    assert.instance(error, BlazeauthError);
    assert.is(error.code, 'invalid_argument');
    assert.not.match(error.message, 'MARKER');
  }
  assert.is(socket.state, 'open');
});

test.run();
