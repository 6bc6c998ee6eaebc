import { createHash } from 'node:crypto';
import WebSocket from 'ws';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Platform } from '../contract.js';
import { dial as dialWeb } from '../web/dial.js';
import { get as getWeb } from '../web/get.js';
import { dial } from './dial.js';
import { get } from './get.js';
import { checkNetworkOptions } from './network-options.js';

type Network = Pick<Platform, 'rawSockets' | 'dial' | 'get' | 'checkNetworkOptions'>;

const nodeNetwork: Network = { rawSockets: true, dial, get, checkNetworkOptions };

/** For a runtime whose imitation of Node falls short: its own WebSocket and `fetch`, with a browser's limits. */
const fallbackNetwork: Network = {
  rawSockets: false,
  dial: dialWeb,
  get: getWeb,
  checkNetworkOptions({ tls, proxy }) {
    if (tls !== undefined || (proxy && proxy !== 'env')) {
      throw new BlazeauthError(
        'unsupported',
        'This runtime cannot apply tls or proxy. Upgrade it, or use Node.',
        { kind: 'setup' },
      );
    }
  },
};

/** Bun 1.3's `ws` and node:http skip pins and proxy without a word, and Deno 2.4's fail on our TLS sockets. */
function canUseOwnSockets(): boolean {
  const isOldDeno = /^(?:1|2\.[0-6])\./.test(process.versions['deno'] ?? '');
  return 'setSocket' in WebSocket.prototype && !isOldDeno;
}

/** Node, Bun and Deno, on `ws` and node:http. */
export const platform: Platform = {
  ...(canUseOwnSockets() ? nodeNetwork : fallbackNetwork),
  async createSha256() {
    const hash = createHash('sha256');
    return { update: (bytes) => void hash.update(bytes), hex: () => hash.digest('hex') };
  },
  // Node has no event for a network that comes back.
  watchOnline: () => () => {},
};
