/** Keeps one string. An empty one, null or undefined means that nothing is stored. */
export interface LicenseStore {
  load(): Promise<string | null | undefined>;
  save(text: string): Promise<unknown>;
  /** Saves only if the store still holds `before`, and says whether it did. For a store that processes share. */
  swap?(before: string, text: string): Promise<boolean>;
  /** Calls `listener` when the text may have changed. Returns a function that stops watching. */
  watch?(listener: () => void): () => void;
}

/** Encrypts the record, such as with Electron's `safeStorage`. Both methods give text. */
export interface Cipher {
  encrypt(text: string): string | Promise<string>;
  decrypt(text: string): string | Promise<string>;
}

/** A store that lasts as long as the object. Give one to two `createLicensing` calls to test a restart. */
export function memoryStore(text = ''): LicenseStore {
  return { load: async () => text, save: async (next) => void (text = next) };
}
