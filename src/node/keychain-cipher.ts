import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { aesCipher, cipherError } from '../base/aes-cipher.js';
import type { AsyncCipher } from '../base/async-cipher.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { builtin } from '../transport/node/builtin.js';
import { configFolderOf } from './config-folder.js';
import { makeFolder } from './private-files.js';
import { takeDraft, type Draft } from './take-draft.js';

/** One secret in the system's keychain, such as an `AsyncEntry` of @napi-rs/keyring. */
export interface KeychainEntry {
  getPassword(): string | null | undefined | Promise<string | null | undefined>;
  setPassword(password: string): unknown;
}

const KEY_PREFIX = 'blazeauth-key-1:';
const KEY_BYTES = 32;
const LOCK_NAME = 'blazeauth-keychain';
// The process that holds the lock may be waiting for its user to answer the keychain's prompt.
const STALE_AFTER = 30_000;

const webCrypto = (): Crypto => builtin('node:crypto').webcrypto as Crypto;

/**
 * Encrypts with AES-GCM, under a random key that is kept in `entry`. The first `encrypt` makes the key, and processes
 * that start together agree on it. It does nothing until it is used.
 *
 * ```ts
 * const entry = new AsyncEntry('my-app', 'license', { linux: { store: 'secret-service' } });
 * const licensing = createLicensing({ appName: 'my-app', apiKey, cipher: keychainCipher(entry) });
 * ```
 */
export function keychainCipher(entry: KeychainEntry): AsyncCipher {
  if (typeof entry?.getPassword !== 'function' || typeof entry.setPassword !== 'function') {
    throw invalidArgument('entry must be an object with getPassword() and setPassword().');
  }

  async function readKey(): Promise<CryptoKey | undefined> {
    const text = await askKeychain('read', async () => entry.getPassword());
    if (!text) return undefined;
    const isOurs = typeof text === 'string' && text.startsWith(KEY_PREFIX);
    const bytes = Buffer.from(isOurs ? text.slice(KEY_PREFIX.length) : '', 'base64');
    if (bytes.length !== KEY_BYTES) {
      throw cipherError(
        'The keychain entry holds something else, so it was not replaced. Give the cipher an entry of its own.',
      );
    }
    return webCrypto().subtle.importKey('raw', bytes, 'AES-GCM', false, ['encrypt', 'decrypt']);
  }

  async function createKey(): Promise<CryptoKey> {
    for (;;) {
      const lock = await takeLock();
      try {
        const stored = await readKey();
        if (stored) return stored;
        // The answer took so long that another process has taken the lock, and may have made a key since.
        if (!builtin('node:fs').existsSync(lock.path)) continue;
        const text = KEY_PREFIX + builtin('node:crypto').randomBytes(KEY_BYTES).toString('base64');
        await askKeychain('written', async () => entry.setPassword(text));
        const key = await readKey();
        if (key) return key;
        throw cipherError("The keychain did not keep the cipher's key. Unlock it.");
      } finally {
        await lock.discard();
      }
    }
  }

  return aesCipher({
    crypto: webCrypto,
    toBase64: (bytes) => Buffer.from(bytes.buffer).toString('base64'),
    fromBase64: (text) => Buffer.from(text, 'base64'),
    readKey,
    // Asking again could show a prompt at each routine save.
    settleKey: async (known) => known ?? (await readKey()) ?? createKey(),
  });
}

/** What an entry throws may quote the key. */
function askKeychain<Result>(verb: string, call: () => Promise<Result>): Promise<Result> {
  return call().catch(() => {
    throw cipherError(`The keychain could not be ${verb}. Check that it is running and unlocked.`);
  });
}

/** An entry does not tell its name, so all of a user's entries share one lock. */
async function takeLock(): Promise<Draft> {
  try {
    const folder = configFolderOf('blazeauth-session');
    await makeFolder(folder);
    return await takeDraft(join(folder, LOCK_NAME), STALE_AFTER);
  } catch {
    return takeDraft(join(tmpdir(), `${LOCK_NAME}-${process.getuid?.() ?? 'user'}`), STALE_AFTER);
  }
}
