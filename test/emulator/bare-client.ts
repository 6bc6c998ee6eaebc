import { on, once } from 'node:events';
import WebSocket from 'ws';
import { startEmulator } from '../../src/emulator/index.js';

export const apiKey = 'emulator-api-key-0001';

/** Wraps a test body so that its emulator closes however the test ends. */
export function withEmulator(options, body) {
  return async () => {
    const given = typeof options === 'function' ? options() : options;
    const emulator = await startEmulator(given);
    try {
      await body(emulator, given.clock);
    } finally {
      await emulator.close();
    }
  };
}

/** A `ws` client that knows no packet numbers: the tests spell them out. */
export async function dial(emulator, options = {}) {
  const socket = new WebSocket(emulator.endpoint, options);
  const messages = on(socket, 'message');
  const closed = new Promise((resolve) =>
    socket.once('close', (code, reason) => resolve([code, `${reason}`])),
  );
  let resumeId;
  let lastId = options.headers ? 1000 : 0;
  socket.once('upgrade', ({ headers }) => (resumeId = headers['resume-id']));
  await once(socket, 'open');

  const client = {
    socket,
    closed,
    resumeId,
    /** The next message: a string for text, a Buffer for binary. */
    async read() {
      const late = closed.then(() => new Promise(setImmediate));
      const next = await Promise.race([messages.next(), late]);
      if (!next) throw new Error(`Closed with ${await closed} while a message was expected`);
      const [data, isBinary] = next.value;
      return isBinary ? data : `${data}`;
    },
    async body() {
      const message = JSON.parse(await client.read());
      return message.payload ?? message;
    },
    exchange(text) {
      socket.send(text);
      return client.read();
    },
    send(type, fields = {}) {
      const body = { id: ++lastId, ...fields };
      socket.send(JSON.stringify(emulator.dialect === 'flat' ? { type, ...body } : { type, payload: body }));
      return body.id;
    },
    ask(type, fields) {
      client.send(type, fields);
      return client.body();
    },
    status: async (type, fields) => (await client.ask(type, fields)).status,
  };
  return client;
}

export async function initialized(emulator, clientId = 'device-1') {
  const client = await dial(emulator);
  const status = await (emulator.dialect === 'flat'
    ? client.status(0, { websocket_api_key: apiKey, client_id: clientId })
    : client.status(1, { socket_api_key: apiKey, client_id: clientId }));
  if (status !== 1) throw new Error(`Initialize got status ${status}`);
  return client;
}

/** Authorized by license and, in the flat dialect, subscribed. */
export async function authorized(emulator, license = emulator.sample.license) {
  const client = await initialized(emulator);
  const status = await client.status(emulator.dialect === 'flat' ? 2 : 3, { license });
  if (status !== 1) throw new Error(`Authorize got status ${status}`);
  if (emulator.dialect === 'flat') await client.ask(17, { subscribed: true });
  return client;
}

export function resume(emulator, { resumeId }) {
  return dial(emulator, { headers: { 'Resume-Id': resumeId } });
}
