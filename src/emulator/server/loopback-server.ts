import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { nextTurn } from '../next-turn.js';
import type { Settings } from '../options.js';

export interface LoopbackServer {
  readonly server: Server;
  readonly port: number;
  /** Stops listening and destroys every socket, whatever it is doing. */
  close(): Promise<void>;
}

function create(tls: Settings['tls']): Server {
  if (!tls) return createServer();
  try {
    const pem = (data: string | Uint8Array): string | Buffer =>
      typeof data === 'string' ? data : Buffer.from(data);
    return createSecureServer({ key: pem(tls.key), cert: pem(tls.cert) });
  } catch (cause) {
    const message =
      'The emulator cannot use tls.key and tls.cert. Pass a matching pair in PEM form, not paths.';
    throw new BlazeauthError('invalid_argument', message, { cause });
  }
}

export async function listenOnLoopback({ port, tls }: Settings): Promise<LoopbackServer> {
  const server = create(tls);
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const message = `The emulator cannot listen on port ${port} (${code}). Choose another, or leave the port out.`;
    throw new BlazeauthError('invalid_argument', message, { cause });
  }
  return {
    server,
    port: (server.address() as AddressInfo).port,
    async close() {
      // The port is free at once. Bun 1.3 never calls back once a socket has been upgraded.
      server.close();
      // One turn of the event loop lets close frames that were just written leave.
      await nextTurn();
      for (const socket of sockets) socket.destroy();
      await nextTurn();
    },
  };
}
