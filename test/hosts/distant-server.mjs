// A server on a thread of its own, which goes on while the test's thread is blocked. It answers every packet with
// OK, and counts in `sent` each time that it has written something.
import { parentPort, workerData as sent } from 'node:worker_threads';
import { WebSocketServer } from 'ws';

function count() {
  Atomics.add(sent, 0, 1);
  Atomics.notify(sent, 0);
}

const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () =>
  parentPort.postMessage(`ws://127.0.0.1:${server.address().port}`),
);
server.on('connection', (socket) => {
  socket.on('error', () => {}).on('close', count);
  socket.on('message', (text) => {
    const reply = { id: JSON.parse(text).id, status: 1, app_name: 'A', app_version: '1', content: 'on time' };
    if (!text.includes('unanswered')) socket.send(JSON.stringify(reply), count);
  });
});
