import type { LookupAddress } from 'node:dns';
import { type Socket, connect, isIP } from 'node:net';
import { builtin } from './builtin.js';

export interface Address {
  /** A name or an IP address, without brackets. */
  readonly host: string;
  readonly port: number;
}

/** Hands a new socket to whoever will destroy it. It throws if the socket is no longer wanted. */
export type Own = <Stream extends Socket>(socket: Stream) => Stream;

/** The head start of each address, as RFC 8305 recommends. */
const ATTEMPT_DELAY = 250;

/**
 * Connects to whichever of a host's addresses answers first. Node's `autoSelectFamily` drops an attempt when it
 * starts the next, so it fails on a slow link where only one family works.
 */
export async function connectTcp({ host, port }: Address, own: Own): Promise<Socket> {
  const waiting = isIP(host) ? [host] : alternateFamilies(await resolveHost(host));
  const running = new Set<Socket>();
  let timer: NodeJS.Timeout | undefined;
  let failure: Error | undefined;
  try {
    return await new Promise((resolve, reject) => {
      function tryNext(): void {
        clearTimeout(timer);
        const address = waiting.shift();
        if (address === undefined) return running.size === 0 ? reject(failure) : undefined;
        try {
          watch(own(connect({ host: address, port })));
          if (waiting.length > 0) timer = setTimeout(tryNext, ATTEMPT_DELAY);
        } catch (error) {
          reject(error);
        }
      }

      function watch(socket: Socket): void {
        running.add(socket);
        socket.once('connect', () => running.delete(socket) && resolve(socket));
        socket.once('error', (error) => (failure ??= error));
        socket.once('close', () => running.delete(socket) && tryNext());
      }

      tryNext();
    });
  } finally {
    clearTimeout(timer);
    for (const loser of running) loser.destroy();
    running.clear();
  }
}

function resolveHost(host: string): Promise<LookupAddress[]> {
  const { lookup, ADDRCONFIG } = builtin('node:dns');
  // These are the hints that `net.connect` gives.
  const hints = process.platform === 'win32' ? 0 : ADDRCONFIG;
  return new Promise((resolve, reject) => {
    lookup(host, { all: true, hints }, (error, addresses) => (error ? reject(error) : resolve(addresses)));
  });
}

/** Keeps the resolver's first choice first, and lets no family wait for all the addresses of the other. */
function alternateFamilies(addresses: readonly LookupAddress[]): string[] {
  const others = addresses.filter(({ family }) => family !== addresses[0]?.family);
  const preferred = addresses.filter((address) => !others.includes(address));
  const alternating = preferred.flatMap((address) => [address, ...others.splice(0, 1)]);
  return [...alternating, ...others].map(({ address }) => address);
}
