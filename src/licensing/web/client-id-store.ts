import type { ClientIdStore } from '../record/client-id-store.js';
import { updateEntry } from './database.js';
import { isLocalStorageWritable, letLocalStorageCatchUp, localStorageIfAny } from './local-storage.js';
import { isPageSuspended } from './page-state.js';

// A page that is not served over HTTPS has no randomUUID.
const randomId = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

/**
 * The id is kept twice. `localStorage` answers at once, and earlier releases read it. IndexedDB decides between tabs
 * that make an id together, and outlasts `localStorage.clear()`. Each copy restores the other.
 */
export function clientIdStoreOf(appName: string): ClientIdStore {
  const name = `blazeauth-client-id:${appName}`;
  const readLocal = (): string | undefined => localStorageIfAny()?.getItem(name) || undefined;
  let standIn: string | undefined;
  let copied: string | undefined;

  async function settle(candidate?: string): Promise<string | undefined> {
    const local = readLocal();
    const save = (): Promise<string | undefined> =>
      updateEntry<string>(name, (stored) => stored ?? readLocal() ?? candidate);
    if (local) {
      // Nothing waits for the second copy. If it fails, the next read tries again.
      if (local !== copied)
        save().then(
          () => (copied = local),
          () => {},
        );
      return local;
    }
    const id = await save();
    try {
      if (id && !readLocal()) localStorage.setItem(name, id);
    } catch {
      // One copy is enough.
    }
    return readLocal() ?? id;
  }

  return {
    read: () =>
      settle().then(
        (id) => id ?? null,
        (error: unknown) => {
          const isRefused = (error as Error | null)?.name === 'SecurityError' || !globalThis.indexedDB;
          if (isRefused || (!isPageSuspended() && isLocalStorageWritable())) return readLocal() ?? null;
          // The only copy may be in the database.
          throw error;
        },
      ),
    create: (id = randomId()) =>
      (settle(id) as Promise<string>).catch(async (error: unknown) => {
        // The database works, and may hold an id that this one would hide.
        if (isPageSuspended()) throw error;
        await letLocalStorageCatchUp();
        if (!readLocal()) localStorage.setItem(name, id);
        // Of tabs that write together, the last one wins.
        await letLocalStorageCatchUp();
        return readLocal() ?? Promise.reject(new DOMException('Nothing was kept.', 'QuotaExceededError'));
      }),
    standIn: () => (standIn ??= randomId()),
    // A visit with an empty `localStorage`, on which IndexedDB failed, has made an id that hides this one.
    earlier: () =>
      updateEntry<string>(name, (stored) => stored).then(
        (id) => id ?? null,
        () => null,
      ),
  };
}
