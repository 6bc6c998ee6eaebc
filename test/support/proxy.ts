import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';

export interface ProxyOptions {
  /** `user:password` to demand. */
  credentials?: string;
  /** Makes it an HTTPS proxy. */
  tls?: { key: string; cert: string };
  /** Accepts each CONNECT and never answers it. */
  hang?: boolean;
}

/** A CONNECT proxy between loopback ports. `tunnels` lists each target with the bytes that clients sent to it. */
export async function startProxy({ credentials, tls, hang }: ProxyOptions = {}) {
  const server = tls ? https.createServer(tls) : http.createServer();
  const tunnels: { target: string; sent: Buffer[] }[] = [];
  const sockets = new Set<net.Socket>();
  const track = (socket: net.Socket) => {
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    return socket;
  };

  server.on('connection', track);
  server.on('connect', (request: http.IncomingMessage, client: net.Socket) => {
    const refuse = (status: string) => client.end(`HTTP/1.1 ${status}\r\nContent-Length: 0\r\n\r\n`);
    client.on('error', () => {});
    if (hang) return client.resume().on('end', () => client.destroy());
    if (credentials && request.headers['proxy-authorization'] !== `Basic ${btoa(credentials)}`) {
      return refuse('407 Proxy Authentication Required');
    }
    const [, port] = /^(?:localhost|127\.0\.0\.1):(\d+)$/.exec(request.url!) ?? [];
    if (!port) return refuse('403 Loopback Only');

    const upstream = track(net.connect(Number(port), '127.0.0.1'));
    const onUnreachable = () => refuse('502 Bad Gateway');
    client.on('close', () => upstream.destroy());
    upstream.once('error', onUnreachable).once('connect', () => {
      const sent: Buffer[] = [];
      tunnels.push({ target: request.url!, sent });
      upstream.off('error', onUnreachable).on('error', () => client.destroy());
      client.write('HTTP/1.1 200 Connection Established\r\n\r\n');
      client.on('data', (bytes) => sent.push(bytes));
      client.pipe(upstream).pipe(client);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as net.AddressInfo).port}`,
    server,
    tunnels,
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
