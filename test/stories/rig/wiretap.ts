import { subscribe } from 'node:diagnostics_channel';
import { setImmediate as nextTurn } from 'node:timers/promises';
import WebSocket from 'ws';

// Only a story that has hung takes this long, however busy the machine is.
const PATIENCE = 60_000;
// The emulator keeps a reply for one turn at most, and `ws` takes another to report a close.
const QUIET_TURNS = 3;

const clients = new Set();
const servers = new Map();
let listener;

subscribe('net.client.socket', ({ socket }) => {
  if (!listener) return;
  const end = { socket, port: undefined };
  clients.add(end);
  socket.once('connect', () => (end.port = socket.localPort));
});
subscribe('net.server.socket', ({ socket }) => listener && servers.set(socket.remotePort, socket));

function around(method, wrapper) {
  const original = WebSocket.prototype[method];
  WebSocket.prototype[method] = function (...args) {
    const proceed = () => original.apply(this, args);
    // Only a client's socket has a URL.
    return listener && this.url ? wrapper(this, args, proceed) : proceed();
  };
}

around('emit', (socket, [event, data], proceed) => {
  if (event === 'close') listener.lost(socket);
  if (event !== 'message') return proceed();
  listener.arriving(socket, JSON.parse(data));
  const result = proceed();
  listener?.arrived();
  return result;
});
around('send', (socket, [data], proceed) => (listener.sent(socket, `${data}`), proceed()));
for (const method of ['close', 'terminate'])
  around(method, (socket, _args, proceed) => (listener.lost(socket), proceed()));

/** Tells `next` of each frame as the client sends or gets it, and of each link that it loses. */
export function tap(next) {
  listener = next;
  clients.clear();
  servers.clear();
}

// A paused socket reports no end, though the end has reached it.
const hasEnded = (socket) => socket.destroyed || (socket.isPaused() && socket._readableState.ended);

function isBusy(end) {
  const client = end.socket;
  const server = servers.get(end.port);
  if (!server) return !client.destroyed;
  if (client.destroyed && server.destroyed) return !clients.delete(end);
  if ([client, server].some((socket) => socket.destroyed || socket.writableEnded)) {
    return !hasEnded(client) || !hasEnded(server);
  }
  return client.bytesWritten !== server.bytesRead || server.bytesWritten !== client.bytesRead;
}

/**
 * Resolves once every byte that either side wrote has been read and acted on. Both sides are in this process,
 * so that can be counted, and nothing depends on how fast the machine is.
 */
export async function settle() {
  const start = performance.now();
  let before = -1;
  for (let quiet = 0; quiet < QUIET_TURNS;) {
    await nextTurn();
    let traffic = clients.size;
    for (const { socket } of clients) traffic += socket.bytesRead + (socket.bytesWritten ?? 0);
    quiet = traffic !== before || [...clients].some(isBusy) ? 0 : quiet + 1;
    before = traffic;
    if (performance.now() - start > PATIENCE) throw new Error('The sockets never fell quiet.');
  }
}
