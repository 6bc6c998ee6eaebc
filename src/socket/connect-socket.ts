import { SocketClient } from './socket-client.js';
import { type SocketOptions, toSettings } from './socket-options.js';
import { wait } from './wait.js';

/**
 * Opens a plain WebSocket that is read by asking for the next message. It leaves nothing open when it fails.
 *
 * ```ts
 * const socket = await connectSocket('wss://example.com/echo');
 * await socket.sendText('hello');
 * const { data } = await socket.read({ timeout: 1000 });
 * await socket.close();
 * ```
 */
export async function connectSocket(url: string | URL, options: SocketOptions = {}): Promise<SocketClient> {
  const settings = toSettings(url, options);
  return wait('the WebSocket handshake', settings, (opener) => {
    const client = new SocketClient(String(url), settings, opener);
    return () => client.forceClose();
  });
}
