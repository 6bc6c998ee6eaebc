// The floor: ws, a Map and JSON.parse, with no validation and no timeouts.
import { once } from 'node:events';
import WebSocket from 'ws';

export const SIGN_IN = { apiKey: 'B'.repeat(21), clientId: 'bench-device', license: 'BENCH-LICENSE' };

export async function connectBare(url, tls = {}) {
  const socket = new WebSocket(url, { perMessageDeflate: false, ...tls });
  const pending = new Map();
  let nextId = 1;
  socket.on('message', (data) => {
    const reply = JSON.parse(data);
    pending.get(reply.id)(reply);
    pending.delete(reply.id);
  });
  await once(socket, 'open');
  const request = (packet) =>
    new Promise((resolve) => {
      packet.id = nextId++;
      pending.set(packet.id, resolve);
      socket.send(JSON.stringify(packet));
    });
  await request({ type: 0, websocket_api_key: SIGN_IN.apiKey, client_id: SIGN_IN.clientId });
  await request({ type: 2, license: SIGN_IN.license });
  return { socket, request };
}
