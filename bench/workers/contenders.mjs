// Each opens a connection, and gives a function that reads one variable. All but the floor have a timeout.
import { once } from 'node:events';
import { SIGN_IN, connectBare } from './bare-client.mjs';

const TIMEOUT = 15_000;

export const contenders = {
  async 'bare ws'({ host }) {
    const { request } = await connectBare(`ws://${host}/flat`);
    return () => request({ type: 11, name: 'motd' });
  },
  async 'blazeauth-session'({ host }) {
    const { openSession } = await import('blazeauth-session');
    const session = await openSession({ ...SIGN_IN, endpoint: `ws://${host}/flat`, rateLimit: false });
    return () => session.getVariable('motd');
  },
  async 'rpc-websockets'({ host }) {
    const { Client } = await import('rpc-websockets');
    const client = new Client(`ws://${host}/json-rpc`);
    await new Promise((resolve) => client.once('open', resolve));
    return () => client.call('getVariable', { name: 'motd' }, TIMEOUT);
  },
  async 'websocket-as-promised'({ host }) {
    const { default: Client } = await import('websocket-as-promised');
    const { default: WebSocket } = await import('ws');
    const client = new Client(`ws://${host}/flat`, {
      createWebSocket: (url) => new WebSocket(url),
      extractMessageData: (data) => data.data ?? data,
      packMessage: JSON.stringify,
      unpackMessage: JSON.parse,
      attachRequestId: (packet, id) => Object.assign(packet, { id }),
      extractRequestId: (reply) => reply.id,
      timeout: TIMEOUT,
    });
    await client.open();
    let requestId = 0;
    return () => client.sendRequest({ type: 11, name: 'motd' }, { requestId: ++requestId });
  },
  async 'socket.io-client'({ ioHost }) {
    const { io } = await import('socket.io-client');
    const socket = io(`ws://${ioHost}`, { transports: ['websocket'] });
    await once(socket, 'connect');
    return () => socket.timeout(TIMEOUT).emitWithAck('getVariable', 'motd');
  },
};
