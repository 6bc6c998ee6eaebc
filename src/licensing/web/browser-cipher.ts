import { aesCipher, cipherError } from '../../base/aes-cipher.js';
import type { AsyncCipher } from '../../base/async-cipher.js';
import { fromBase64, toBase64 } from './base64.js';
import { updateEntry } from './database.js';

const KEY_NAME = 'blazeauth-cipher-key';

/**
 * Encrypts with AES-GCM, under a key that is kept in IndexedDB and that no script can export. With it, an account
 * stays signed in and its password is not in `localStorage`. A script of the origin can still use the key. It needs
 * HTTPS or localhost, and does nothing until it is used.
 *
 * ```ts
 * const licensing = createLicensing({ appName: 'my-app', apiKey, cipher: browserCipher() });
 * ```
 */
export function browserCipher(): AsyncCipher {
  return aesCipher({
    crypto: secureCrypto,
    toBase64,
    fromBase64,
    readKey: () => keepKey(),
    async settleKey(known) {
      // Storing it again brings back a key that was erased with the site's data while the page was open.
      if (known) return (await keepKey(known).catch(() => {})) ?? known;
      await keepKey(
        await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt']),
      );
      // Some modes of Safari accept a key and do not keep it.
      const key = await keepKey();
      if (key) return key;
      throw cipherError("This browser does not keep the cipher's key. Leave private browsing.");
    },
  });
}

function secureCrypto(): Crypto {
  if (globalThis.crypto?.subtle) return crypto;
  throw cipherError('browserCipher() needs a page that is served over HTTPS or from localhost.');
}

/** Stores `candidate` unless a key is stored, and gives the stored one. */
async function keepKey(candidate?: CryptoKey): Promise<CryptoKey | undefined> {
  secureCrypto();
  return updateEntry<CryptoKey>(KEY_NAME, (stored) => stored ?? candidate).catch((error: Error | null) => {
    throw cipherError(
      `browserCipher() cannot use IndexedDB (${error?.name}). Allow this site to store data. In Node, use keychainCipher().`,
    );
  });
}
