import { execFile } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { inspect, promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createSession } from '../../src/index.js';
import { connectSocket } from '../../src/socket/index.js';
import { nextEvent, rejection } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';
import { cleanUpAfterEach, listen, owned, record, sends, startRawPeer, startSilentPeer } from './peers.js';

cleanUpAfterEach(test);

test('literal frames arrive in order, and a close frame ends the socket once', async () => {
  const peer = await startRawPeer(sends('8102 6869  8202 00ff  8900  8a01 07  8805 1069 627965'));
  const { events, ended } = record(`ws://${peer.host}`);
  assert.equal(await ended, { kind: 'closed', code: 4201, reason: 'bye' });
  await peer.idle();
  assert.equal(events, [
    ['open'],
    ['text', 'hi'],
    ['binary', 0, 255],
    ['ping'],
    ['pong', 7],
    ['end', 'closed'],
  ]);
});

test('the handshake carries headers both ways, keeps the path and offers no compression', async () => {
  const peer = await startRawPeer();
  const { opened } = record(`ws://${peer.host}/a/b?c=%20d`, { headers: { 'Resume-Id': 'r0' } });
  assert.is((await opened)['resume-id'], 'r1');
  const [{ url, headers }] = peer.requests;
  assert.equal([url, headers.host, headers['resume-id']], ['/a/b?c=%20d', peer.host, 'r0']);
  assert.is(headers['sec-websocket-extensions'], undefined);
});

for (const [behaviour, frames, kind] of [
  ['invalid UTF-8 is a violation', '8101 ff', 'violation'],
  ['an unknown opcode is a violation', '8300', 'violation'],
  ['a message over the limit is refused by its header alone', '827e 0401', 'oversized'],
  ['a length beyond 2^53 is oversized', '827f 7fffffffffffffff', 'oversized'],
]) {
  test(behaviour, async () => {
    const peer = await startRawPeer(sends(frames));
    const { events, ended } = record(`ws://${peer.host}`);
    await ended;
    await peer.idle();
    assert.equal(events, [['open'], ['end', kind]]);
  });
}

test('a message may have 16,384 fragments, and one more exceeds a limit that the error states', async () => {
  const inFragments = (count: number) => sends(`0100 ${'0000'.repeat(count - 2)} 8002 6869`);
  const most = await connectSocket(`ws://${(await startRawPeer(inFragments(16_384))).host}`);
  assert.is((await most.read()).data, 'hi');
  most.forceClose();

  const endpoint = `ws://${(await startRawPeer(inFragments(16_385))).host}`;
  const expected = { code: 'limit_exceeded', message: /more than 16384 fragments/ };
  await rejection(
    connectSocket(endpoint).then((socket) => socket.read()),
    expected,
  );
  const session = createSession({ endpoint });
  const ended = nextEvent(session, 'shutdown').then(({ error }) => Promise.reject(error));
  await Promise.all([rejection(ended, expected), session.connect().catch(() => {})]);
});

test('a close frame ends the socket though the peer keeps TCP open', async () => {
  const peer = await startRawPeer((stream) => stream.write(Buffer.from('8800', 'hex')));
  const { ended } = record(`ws://${peer.host}`);
  // Sooner than the 30 s after which `ws` gives up by itself.
  const deadline = once(AbortSignal.timeout(10_000), 'abort');
  assert.equal(await Promise.race([ended, deadline]), { kind: 'closed', code: 1005, reason: '' });
});

test('a reset is a broken link, and later sends are told so', async () => {
  const peer = await startRawPeer((stream) => stream.once('data', () => stream.resetAndDestroy()));
  const { socket, opened, ended } = record(`ws://${peer.host}`);
  await opened;
  socket.sendText('x');
  assert.is((await ended).kind, 'broken');
  assert.instance(await new Promise((resolve) => socket.sendText('late', resolve)), Error);
});

test('a send that is still waiting for the peer fails when the socket is terminated', async () => {
  let stream;
  const peer = await startRawPeer((opened) => (stream = opened));
  const { socket, opened } = record(`ws://${peer.host}`);
  await opened;
  const sent = new Promise((resolve) => socket.sendBinary(new Uint8Array(64 << 20), resolve));
  await once(stream, 'readable');
  socket.terminate();
  assert.instance(await sent, Error);
});

test('pings that have piled up are all answered, and the link stays', async () => {
  const peer = await startRawPeer(sends(`${'8900'.repeat(1_000)} 8802 03e8`));
  const { events, ended } = record(`ws://${peer.host}`);
  assert.equal(await ended, { kind: 'closed', code: 1000, reason: '' });
  assert.is(events.filter(([name]) => name === 'ping').length, 1_000);
});

test('an HTTP answer is a refusal, with its Retry-After', async () => {
  const peer = await listen(
    http.createServer((_, response) => response.writeHead(429, { 'Retry-After': '7' }).write('.')),
  );
  const { events, ended } = record(`ws://${peer.host}`);
  const { date, ...ending } = await ended;
  assert.equal(ending, { kind: 'refused', status: 429, retryAfter: '7' });
  assert.match(date, / GMT$/);
  await peer.idle();
  assert.equal(events, [['end', 'refused']]);
});

test('what cannot be dialled ends as broken, after dial returns, quoting no secret', async () => {
  const gone = await startSilentPeer();
  await gone.close();
  for (const [url, options] of [
    ['MARKER'],
    ['ws+unix:/MARKER'],
    [`ws://${gone.host}/MARKER?MARKER`],
    [`ws://${gone.host}/#MARKER`],
    [`ws://${gone.host}`, { headers: { 'Resume-Id': 'MARKER\r\nX: y' } }],
  ] as const) {
    const { events, ended } = record(url, options);
    assert.equal(events, []);
    assert.not.match(inspect(await ended, { depth: 9, showHidden: true }), 'MARKER');
    assert.equal(events, [['end', 'broken']]);
  }
});

test('terminating a handshake that hangs is silent and frees the connection', async () => {
  const peer = await startSilentPeer();
  for (const scheme of ['ws', 'wss']) {
    const { socket, events } = record(`${scheme}://${peer.host}`);
    await once(peer.server, 'connection');
    socket.terminate();
    socket.terminate();
    await peer.idle();
    assert.equal(events, []);
  }
});

test('a socket terminated inside a handler delivers nothing more', async () => {
  const peer = await startRawPeer(sends('8101 61  8101 62  8800'));
  const { socket, events, opened } = record(`ws://${peer.host}`);
  events.push = (event) => (
    event[0] === 'text' && socket.terminate(),
    Array.prototype.push.call(events, event)
  );
  await opened;
  await peer.idle();
  assert.equal([...events], [['open'], ['text', 'a']]);
});

test('a paused socket still closes, after all that was sent', async () => {
  let received = Buffer.alloc(0);
  const peer = await startRawPeer((stream) =>
    stream.on('data', (bytes) => {
      received = Buffer.concat([received, bytes]);
      if (received.length === 15) stream.end(Buffer.from('880203e8', 'hex'));
    }),
  );
  const { socket, opened, ended } = record(`ws://${peer.host}`);
  await opened;
  socket.pause();
  socket.sendText('a');
  socket.close(1000, '');
  socket.pause();
  assert.equal(await ended, { kind: 'closed', code: 1000, reason: '' });
  assert.equal([received[0], received[7]], [0x81, 0x88]);
});

test('bytesRead grows in the middle of a message', async () => {
  let stream;
  const peer = await startRawPeer((opened) => (stream = opened));
  const { socket, events, opened } = record(`ws://${peer.host}`);
  await opened;
  const before = socket.bytesRead;
  stream.write(Buffer.from('82100102', 'hex'));
  while (socket.bytesRead === before) await new Promise(setImmediate);
  assert.equal([socket.bytesRead - before, events], [4, [['open']]]);
});

test('a process exits by itself after terminating at every stage', async () => {
  const [silent, open, proxy] = [
    await startSilentPeer(),
    await startRawPeer(),
    owned(await startProxy({ hang: true })),
  ];
  const program = `
    const { platform } = await import(${JSON.stringify(new URL('../../src/transport/platform.ts', import.meta.url))});
    const dial = (url, proxy, open) => platform.dial(url, { proxy, maxMessageBytes: 9 }, { open, end: console.log });
    const dialAll = () => [dial('ws://${silent.host}'), dial('wss://${silent.host}'), dial('ws://${open.host}', '${proxy.url}')];
    dialAll().forEach((socket) => socket.terminate());
    const hanging = dialAll();
    const closing = dial('ws://${open.host}', undefined, () => {
      closing.close(1000, '');
      process.stdin.resume().on('end', () => [closing, ...hanging].forEach((socket) => socket.terminate()));
    });`;
  const run = promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', '--input-type=module', '-e', program],
    {
      timeout: 25_000,
    },
  );
  await Promise.race([run, once(proxy.server, 'connect')]);
  run.child.stdin!.end();
  assert.equal({ ...(await run) }, { stdout: '', stderr: '' });
});

test.run();
