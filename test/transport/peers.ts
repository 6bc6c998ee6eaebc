import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import type { Context, Test } from 'uvu';
import { platform } from '../../src/transport/node/platform.js';

const cleanUps: (() => unknown)[] = [];

/** Closes `resource` when the running test ends, given `cleanUpAfterEach`. */
export function owned<Resource extends { close(): unknown }>(resource: Resource) {
  cleanUps.push(() => resource.close());
  return resource;
}

export function cleanUpAfterEach(test: Test<Context>) {
  test.after.each(async () => void (await Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()))));
}

/** Listens on loopback. `idle()` resolves once clients have left every connection made so far. */
export async function listen<Server extends net.Server>(server: Server) {
  const sockets: net.Socket[] = [];
  const closings: Promise<unknown>[] = [];
  server.on('connection', (socket) => {
    sockets.push(socket.on('error', () => {}));
    closings.push(new Promise((resolve) => socket.on('close', resolve)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return owned({
    server,
    sockets,
    host: `127.0.0.1:${(server.address() as net.AddressInfo).port}`,
    idle: () => Promise.all(closings),
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}

/** Accepts TCP and says nothing. */
export const startSilentPeer = () => listen(net.createServer((socket) => socket.resume()));

/** Upgrades by hand and gives `script` the bare stream. A plain GET is answered with `hello`. */
export async function startRawPeer(script = (_stream: net.Socket): unknown => {}, tls?: https.ServerOptions) {
  const server = tls ? https.createServer(tls) : http.createServer();
  const requests: http.IncomingMessage[] = [];
  server.on('request', (request, response) => {
    requests.push(request);
    response.end('hello');
  });
  server.on('upgrade', (request, stream: net.Socket) => {
    requests.push(request);
    const accept = createHash('sha1')
      .update(`${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`)
      .digest('base64');
    stream.on('error', () => {});
    stream.write(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nResume-Id: r1\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
    script(stream);
  });
  return { ...(await listen(server)), requests };
}

/** A script that writes literal frames, given in hex, and leaves when the client does. */
export const sends = (hex: string) => (stream: net.Socket) =>
  stream
    .resume()
    .on('end', () => stream.end())
    .write(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

/** Dials and lists every handler's call. */
export function record(url: string, options = {}, on = platform) {
  const events: unknown[][] = [];
  let onOpen, onEnd;
  const opened = new Promise((resolve) => (onOpen = resolve));
  const ended = new Promise((resolve) => (onEnd = resolve));
  const socket = on.dial(
    url,
    { maxMessageBytes: 1024, ...options },
    {
      open: (headers) => (events.push(['open']), onOpen(headers)),
      text: (data) => events.push(['text', data]),
      binary: (data) => events.push(['binary', ...data]),
      ping: () => events.push(['ping']),
      pong: (data) => events.push(['pong', ...data]),
      end: (ending) => (events.push(['end', ending.kind]), onEnd(ending)),
    },
  );
  owned({ close: () => socket.terminate() });
  return { socket, events, opened, ended };
}

export async function getText(url: string, options = {}, on = platform) {
  const response = await on.get(url, { signal: new AbortController().signal, ...options });
  const chunks: Uint8Array[] = [];
  for await (const chunk of response.body) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('Expected a rejection')),
    (error) => error,
  );
