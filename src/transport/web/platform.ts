import type { Platform } from '../contract.js';
import { dial } from './dial.js';
import { get } from './get.js';
import { checkNetworkOptions } from './network-options.js';

/** Browsers and workers, on their own WebSocket and `fetch`. */
export const platform: Platform = {
  rawSockets: false,
  dial,
  get,
  checkNetworkOptions,
  async createSha256() {
    // Web Crypto cannot hash a stream. The import waits for the first download.
    const { sha256 } = await import('@noble/hashes/sha2');
    const hash = sha256.create();
    return {
      update: (bytes) => void hash.update(bytes),
      hex: () => Array.from(hash.digest(), (byte) => byte.toString(16).padStart(2, '0')).join(''),
    };
  },
  watchOnline(listener) {
    const notify = (): void => listener();
    globalThis.addEventListener?.('online', notify);
    return () => globalThis.removeEventListener?.('online', notify);
  },
};
