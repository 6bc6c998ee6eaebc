import { createHash } from 'node:crypto';
import type { Platform } from '../contract.js';
import { dial } from './dial.js';
import { get } from './get.js';
import { checkNetworkOptions } from './network-options.js';

/** Node, on `ws` and node:http. */
export const platform: Platform = {
  rawSockets: true,
  dial,
  get,
  checkNetworkOptions,
  async createSha256() {
    const hash = createHash('sha256');
    return { update: (bytes) => void hash.update(bytes), hex: () => hash.digest('hex') };
  },
  // Node has no event for a network that comes back.
  watchOnline: () => () => {},
};
