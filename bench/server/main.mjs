// The least server that every contender can talk to. The emulator's checks and log would be the bottleneck.
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { Server as SocketIoServer } from 'socket.io';
import { WebSocketServer } from 'ws';
import { describeFile, serveBody, serveChunks } from './files.mjs';
import { listen } from './listen.mjs';
import { slowRelay } from './slow-relay.mjs';

/** `batches`: it writes the replies to one read together. `tls`: a key and a certificate. `roundTrip`: ms to add. */
const { batches, tls, roundTrip } = JSON.parse(process.argv[2]);

const APP = { app_name: 'Bench', app_version: '1', status: 1 };
const LICENSE = { license: 'BENCH-LICENSE', levels: ['pro'], time_left: 86_400, status: 1 };
const VARIABLE = { content: 'hello', status: 1 };

function answerHttp({ url }, response) {
  if (url.startsWith('/files/')) return serveBody(url.slice('/files/'.length), response);
  response.end(JSON.stringify({ endpoint: `${tls ? 'wss' : 'ws'}://${host}/flat`, location: 'Loopback' }));
}

const http = tls ? createTlsServer(tls, answerHttp) : createServer(answerHttp);
const ownHost = await listen(http);
const host = roundTrip === undefined ? ownHost : await listen(slowRelay(http.address().port, roundTrip));

let connections = 0;
http.on('connection', () => connections++);
process.on('message', () => process.send({ connections }));

function presign(name) {
  const { size, checksum } = describeFile(name);
  return {
    presigned_url: `http://${host}/files/${name}`,
    file_size: size,
    file_checksum: checksum,
    status: 1,
  };
}

const protocols = {
  '/flat'(socket, { type, id, filename }) {
    if (type === 11) return socket.send(JSON.stringify({ id, content: 'hello', status: 1 }));
    if (type === 9)
      return socket.send(JSON.stringify({ id, ...describeFile(filename), transfer_count: 0, status: 1 }));
    const fields = type === 7 ? presign(filename) : ({ 0: APP, 2: LICENSE }[type] ?? { status: 1 });
    socket.send(JSON.stringify({ id, ...fields }));
  },
  '/envelope'(socket, { type, payload: { id, filename } }) {
    const reply = (fields) => socket.send(JSON.stringify({ type, payload: { id, ...fields } }));
    if (type === 8) serveChunks(filename, socket, reply);
    else reply({ 1: APP, 3: LICENSE }[type] ?? { status: 1 });
  },
  '/json-rpc'(socket, { id }) {
    socket.send(JSON.stringify({ jsonrpc: '2.0', id, result: VARIABLE }));
  },
};

new WebSocketServer({ server: http }).on('connection', (socket, { url, socket: stream }) => {
  const answer = protocols[url];
  socket.on('error', () => {});
  socket.on('message', (data) => {
    if (batches) answerTogether(stream);
    answer(socket, JSON.parse(data));
  });
});

/** One system call for all the replies to one read, so that the server's writes do not hide the client's cost. */
function answerTogether(stream) {
  if (stream.writableCorked > 0) return;
  stream.cork();
  process.nextTick(() => stream.uncork());
}

const ioHttp = createServer();
new SocketIoServer(ioHttp, { transports: ['websocket'] }).on('connection', (socket) => {
  socket.on('getVariable', (_name, acknowledge) => acknowledge(VARIABLE));
});

process.on('disconnect', () => process.exit());
process.send({ host, ioHost: await listen(ioHttp) });
