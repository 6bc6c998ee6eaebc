import type { ClientRequestArgs } from 'node:http';
import { Agent } from 'node:https';
import { type Socket, connect as connectTcp, isIP } from 'node:net';
import type { ConnectionOptions, TLSSocket } from 'node:tls';
import type { NetworkOptions } from '../contract.js';
import { Failure } from '../failure.js';
import { openTunnel } from './open-tunnel.js';
import { checkPins, toConnectFailure, trustSettings } from './trust.js';

/** The connection under one HTTP request or WebSocket. */
export interface Link {
  /** Options that make `http.request` or `ws` run on this link. */
  readonly requestOptions: Pick<ClientRequestArgs, 'createConnection' | 'defaultPort'>;
  /** Frees the connection at any stage. */
  destroy(): void;
}

/**
 * A request gets its socket only once the tunnel, the certificate and the pins have passed, so it can send
 * nothing earlier. No agent is shared, so no connection is kept and no TLS session is resumed.
 */
export function createLink(url: URL, { tls, proxy }: NetworkOptions): Link {
  const secure = url.protocol === 'https:' || url.protocol === 'wss:';
  if (tls?.pins && !secure)
    throw new Failure('untrusted', 'tls.pins is set, but the address does not use TLS');
  const defaultPort = secure ? 443 : 80;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const target = { host, port: Number(url.port || defaultPort) };

  const sockets: Socket[] = [];
  let tunnelling: AbortController | undefined;

  function own<Stream extends Socket>(socket: Stream): Stream {
    // An error between two owners of the socket would otherwise be uncaught. Its `close` still tells.
    sockets.push(socket.on('error', ignore));
    return socket;
  }

  async function connect(): Promise<Socket> {
    let tunnel: Socket | undefined;
    if (proxy !== undefined) {
      tunnelling = new AbortController();
      tunnel = own(await openTunnel(proxy, target, tls, tunnelling.signal));
      tunnelling.signal.throwIfAborted();
    }
    if (!secure) return tunnel ?? own(connectTcp(target));

    const servername = isIP(host) ? '' : host;
    const socket = own(connectTls({ ...target, ...trustSettings(tls), servername, socket: tunnel }));
    await new Promise((resolve, reject) => {
      socket.once('secureConnect', resolve).once('error', reject).once('close', reject);
    });
    if (tls?.pins) checkPins(socket, tls.pins);
    return socket;
  }

  function destroy(): void {
    for (const socket of sockets.splice(0).reverse()) socket.destroy();
    tunnelling?.abort();
  }

  function createConnection(
    _options: unknown,
    done: (error: Error | null, socket: Socket) => void,
  ): undefined {
    connect().then(
      (socket) => done(null, socket),
      (error: unknown) => {
        destroy();
        done(toConnectFailure(error), undefined as never);
      },
    );
  }

  return { requestOptions: { defaultPort, createConnection }, destroy };
}

/** `tls.connect` by another door: importing node:tls lists every root certificate, which slows each start. */
function connectTls(options: ConnectionOptions): TLSSocket {
  return new Agent({ maxCachedSessions: 0 }).createConnection(options as ClientRequestArgs) as TLSSocket;
}

function ignore(): void {}
