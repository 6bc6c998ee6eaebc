import type { AsyncCipher } from './async-cipher.js';
import { BlazeauthError } from './blazeauth-error.js';

/** Names the format, of which the rest is the nonce and the ciphertext, each in base64. */
const PREFIX = 'aes-gcm-1:';
const NONCE_BYTES = 12;
const NONCE_END = PREFIX.length + 16;

export type Bytes = Uint8Array<ArrayBuffer>;

/** Where a cipher's key is kept, and what its platform offers. */
export interface CipherHost {
  crypto(): Crypto;
  toBase64(bytes: Bytes): string;
  fromBase64(text: string): Bytes;
  /** It never makes a key, since a locked store can look empty. */
  readKey(): Promise<CryptoKey | undefined>;
  /** The key to encrypt with, which is made if there is none. `known` is the last one that worked. */
  settleKey(known: CryptoKey | undefined): Promise<CryptoKey>;
}

export const cipherError = (message: string): BlazeauthError => new BlazeauthError('invalid_state', message);

/** AES-GCM with a random nonce. It remembers its key, so it goes on working while the key's store is locked. */
export function aesCipher(host: CipherHost): AsyncCipher {
  let known: CryptoKey | undefined;

  async function decryptWith(key: CryptoKey, text: string): Promise<string | undefined> {
    try {
      const iv = host.fromBase64(text.slice(PREFIX.length, NONCE_END));
      const data = host.fromBase64(text.slice(NONCE_END));
      const plain = await host.crypto().subtle.decrypt({ name: 'AES-GCM', iv }, key, data);
      return new TextDecoder('utf-8', { ignoreBOM: true }).decode(plain);
    } catch {
      return undefined;
    }
  }

  return {
    async encrypt(text) {
      const crypto = host.crypto();
      const key = (known = await host.settleKey(known));
      const iv = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
      const data = await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, key, new TextEncoder().encode(text));
      return PREFIX + host.toBase64(iv) + host.toBase64(new Uint8Array(data));
    },
    async decrypt(text) {
      if (!text.startsWith(PREFIX)) throw cipherError('The stored text was not encrypted by this cipher.');
      let plain = known && (await decryptWith(known, text));
      if (plain !== undefined) return plain;
      // Another tab or process may have made a new key.
      const key = await host.readKey();
      if (!key) throw cipherError("The cipher's key is locked or gone. Unlock it, or activate again.");
      plain = await decryptWith((known = key), text);
      if (plain !== undefined) return plain;
      throw cipherError('The stored text is damaged, or was encrypted with another key. Activate again.');
    },
  };
}
