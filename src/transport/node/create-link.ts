import type { ClientRequestArgs } from 'node:http';
import { type Socket, isIP } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { NetworkOptions } from '../contract.js';
import { Failure } from '../failure.js';
import { builtin } from './builtin.js';
import { chooseProxy } from './choose-proxy.js';
import { type Address, connectTcp } from './connect-tcp.js';
import { openTunnel } from './open-tunnel.js';
import { checkPins, distrust, toConnectFailure, trustSettings } from './trust.js';

/** Browsers take this much. Node's 16 KiB is too little for the cookies and policies of some gateways. */
const MAX_HEADER_BYTES = 256 * 1024;

/** The connection under one HTTP request or WebSocket. */
export interface Link {
  /** Options that make `http.request` or `ws` run on this link. */
  readonly requestOptions: Pick<ClientRequestArgs, 'createConnection' | 'defaultPort' | 'maxHeaderSize'>;
  /** Frees the connection at any stage. */
  destroy(): void;
}

/**
 * A request gets its socket only once the tunnel, the certificate and the pins have passed, so it can send
 * nothing earlier. No agent is shared, so no connection is kept and no TLS session is resumed.
 */
export function createLink(url: URL, { tls, proxy, hold }: NetworkOptions): Link {
  if (tls?.pins && !isSecure(url)) throw distrust('tls.pins is set, but the address does not use TLS');
  const sockets: Socket[] = [];
  let isDestroyed = false;

  function own<Stream extends Socket>(socket: Stream): Stream {
    // An error between two owners of the socket would otherwise be uncaught. Its `close` still tells.
    sockets.push(socket.on('error', ignore));
    if (hold) socket.unref();
    if (!isDestroyed) return socket;
    destroy();
    throw new Failure('broken', 'The connection was given up');
  }

  async function secure(peer: URL, plain: Socket): Promise<Socket> {
    if (!isSecure(peer)) return plain;
    const { host } = addressOf(peer);
    // The name that TLS sends may be no IP address, and has no final dot.
    const servername = isIP(host) ? '' : host.replace(/\.$/, '');
    const socket = own(
      builtin('node:tls').connect({ ...trustSettings(tls), host, servername, socket: plain }),
    );
    return new Promise((resolve, reject) => {
      socket
        .once('secureConnect', () => resolve(socket))
        .once('error', reject)
        .once('close', reject);
    });
  }

  async function reach(peer: URL): Promise<Socket> {
    return secure(peer, await connectTcp(addressOf(peer), own));
  }

  async function connect(): Promise<Socket> {
    const via = chooseProxy(url, proxy);
    const socket = via
      ? await secure(url, await openTunnel(reach(via.address), via, addressOf(url)))
      : await reach(url);
    if (tls?.pins) checkPins(socket as TLSSocket, tls.pins);
    return socket;
  }

  function destroy(): void {
    isDestroyed = true;
    for (const socket of sockets.splice(0).reverse()) socket.destroy();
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

  const defaultPort = defaultPortOf(url);
  return { requestOptions: { defaultPort, createConnection, maxHeaderSize: MAX_HEADER_BYTES }, destroy };
}

function isSecure({ protocol }: URL): boolean {
  return protocol === 'https:' || protocol === 'wss:';
}

function defaultPortOf(url: URL): number {
  return isSecure(url) ? 443 : 80;
}

function addressOf(url: URL): Address {
  return { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port || defaultPortOf(url)) };
}

function ignore(): void {}
