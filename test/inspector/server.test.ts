import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import * as assert from 'uvu/assert';
import { WebSocket } from 'ws';
import { startInspector } from '../../src/inspector/index.js';
import { authorized, defer, rejection, suiteOf } from '../support/harness.js';
import { inspecting, standing, viewerOf } from './scene.js';

const test = suiteOf("the inspector's server");

async function get(url: string, options = {}) {
  const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

/** The HTTP status of a WebSocket handshake with these headers. */
function handshake(url: string, headers: Record<string, string>) {
  return new Promise((resolve) => {
    const socket = new WebSocket(url, { headers });
    socket
      .on('open', () => resolve(101))
      .on('unexpected-response', (_, { statusCode }) => resolve(statusCode));
    socket.on('error', () => {});
    defer(() => socket.terminate());
  });
}

test('it listens on 127.0.0.1 alone', async () => {
  const { url } = await inspecting();
  let bound;
  const note = ({ server }) => (bound = server.address());
  subscribe('http.server.request.start', note);
  defer(() => unsubscribe('http.server.request.start', note));
  await get(url);
  assert.is(bound.address, '127.0.0.1');
  assert.is(url, `http://127.0.0.1:${bound.port}/`);
});

test('the page may load nothing from elsewhere, and no other page may frame it', async () => {
  const { headers } = await get((await inspecting()).url);
  assert.match(headers['content-security-policy'], /^default-src 'none'; script-src 'self';/);
  assert.match(headers['content-security-policy'], "frame-ancestors 'none'");
});

test('it answers to its own two names, and refuses any other host', async () => {
  const { url } = await inspecting();
  const { port } = new URL(url);
  const cases = [
    [`127.0.0.1:${port}`, 200, 101],
    [`LOCALHOST:${port}`, 200, 101],
    [`other.example:${port}`, 403, 403],
    [`localhost.example:${port}`, 403, 403],
    ['127.0.0.1:1', 403, 403],
    ['localhost', 403, 403],
  ] as const;
  for (const [host, page, feed] of cases) {
    assert.is((await get(url, { headers: { host } })).status, page, host);
    assert.is(await handshake(url, { host }), feed, host);
  }
});

test('it refuses every origin but its own', async () => {
  const { url } = await inspecting();
  const { origin: own, port } = new URL(url);
  assert.is(await handshake(url, { origin: own }), 101);
  assert.is(await handshake(url, { origin: `http://localhost:${port}` }), 101);
  for (const origin of ['https://other.example', 'http://127.0.0.1:1', `${own}.example`, 'null', '']) {
    assert.is(await handshake(url, { origin }), 403, origin);
    assert.is((await get(url, { headers: { origin } })).status, 403, origin);
  }
});

test('allowOrigins opens the feed to the origins that it names', async () => {
  const origin = 'http://localhost:5173';
  const { url } = await inspecting({ allowOrigins: [origin] });
  assert.is(await handshake(url, { origin }), 101);
  assert.is(await handshake(url, { origin: 'http://localhost:5174' }), 403);
  assert.is(await handshake(url, { origin, host: 'other.example' }), 403);
});

test('it serves its own files and nothing else', async () => {
  const { url } = await inspecting();
  for (const path of ['/?x=1', '/page.js', '/page.css', '/elk/api.js', '/elk/worker.js'])
    assert.is((await get(url, { path })).status, 200, path);
  for (const path of ['/main.ts', '/../index.ts', '//', '/elk/main.js', '/%'])
    assert.is((await get(url, { path })).status, 404, path);
  assert.is((await get(url, { method: 'POST' })).status, 405);
});

test('a viewer can neither command the session nor break the feed', async () => {
  const { url, inspect } = await inspecting();
  const { session } = await authorized({}, { inspect });
  const { socket, read } = await viewerOf(url);
  const service = session.actor.sessionId;
  socket.send(JSON.stringify({ type: 'xstate.event', service, event: '{"type":"shutdown"}' }));
  await read();
  socket.send('x'.repeat(100_000));
  await once(socket, 'close');
  assert.is(session.state, 'authorized');
  assert.ok('session' in standing(await (await viewerOf(url)).read()));
});

test('bad options and a taken port are refused with their cause', async () => {
  const refused = (options, message) =>
    rejection(startInspector(options), { code: 'invalid_argument', message });
  for (const port of [-1, 1.5, 65_536, NaN, '80']) await refused({ port }, /options\.port must be/);
  await refused({ history: -1 }, /options\.history must be a whole number/);
  await refused({ allowOrigins: ['*'] }, /must be an origin/);
  await refused({ allowOrigins: ['http://localhost:5173/'] }, /must be an origin/);
  await refused(null, /options must be/);
  const port = Number(new URL((await inspecting()).url).port);
  await refused({ port }, new RegExp(`port ${port} \\(EADDRINUSE\\)`));
});

test('close ends every connection, frees the port and leaves the session running', async () => {
  const { url, inspect, close } = await inspecting();
  const port = Number(new URL(url).port);
  const { session, emulator } = await authorized({}, { inspect });
  const [polite, deaf] = [await viewerOf(url), await viewerOf(url)];
  deaf.socket.pause();
  const silent = connect(port, '127.0.0.1').on('error', () => {});
  await once(silent, 'connect');
  const [[code]] = await Promise.all([once(polite.socket, 'close'), close(), close()]);
  assert.is(code, 1001);
  assert.type(await session.getVariable(emulator.sample.variable), 'string');
  assert.is((await inspecting({ port })).url, url);
});

test.run();
