import { WebSocket } from 'ws';
import { createConnection, type InspectorConnection } from './create-connection.js';

// On loopback, an inspector that is silent for this long is suspended, and the process must be free to end.
const PATIENCE = 5000;

function dial(address: string): WebSocket {
  const uplink = new WebSocket(address, { handshakeTimeout: PATIENCE, perMessageDeflate: false });
  return uplink.on('upgrade', ({ socket }) => {
    socket.unref().on('timeout', () => uplink.bufferedAmount > 0 && uplink.terminate());
    uplink.on('open', () => socket.setTimeout(PATIENCE));
  });
}

/**
 * Sends the charts of a page, a worker or a process to the inspector that `blazeauth-session inspect` serves.
 * The inspector may start later, or restart. The connection does not keep a process alive.
 *
 * ```ts
 * const { inspect } = connectInspector('http://127.0.0.1:8900/');
 * const session = createSession({ inspect });
 * ```
 */
export function connectInspector(url: string | URL): InspectorConnection {
  return createConnection(url, dial);
}
