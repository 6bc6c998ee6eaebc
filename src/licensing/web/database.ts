/** Some versions of Safari never answer a request to open a database. A slow disk answers well within this. */
const OPEN_TIMEOUT = 4_000;

/**
 * Reads one entry of IndexedDB and stores what `change` makes of it, in one transaction, which every other tab waits
 * for. It resolves with the entry. Nothing is written if `change` gives the same value back.
 *
 * Each call has a connection of its own, so a lost one does not matter and none is open in the back-forward cache.
 */
export async function updateEntry<Value>(
  key: string,
  change: (stored: Value | undefined) => Value | undefined,
): Promise<Value | undefined> {
  const database = await openDatabase('blazeauth');
  return new Promise<Value | undefined>((resolve, reject) => {
    const transaction = database.transaction('entries', 'readwrite', { durability: 'strict' });
    const entries = transaction.objectStore('entries');
    const request = entries.get(key);
    request.onsuccess = () => {
      try {
        const value = change(request.result);
        if (value !== request.result) entries.put(value, key);
        transaction.oncomplete = () => resolve(value);
        // Otherwise the other tabs would wait until this one is idle again.
        transaction.commit?.();
      } catch (error) {
        reject(error);
      }
    };
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}

/** The database has one object store, `entries`. */
export function openDatabase(name: string): Promise<IDBDatabase> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<IDBDatabase>((resolve, reject) => {
    const request = indexedDB.open(name);
    request.onupgradeneeded = () => request.result.createObjectStore('entries');
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    timer = setTimeout(() => {
      request.onsuccess = () => request.result.close();
      reject(new DOMException('IndexedDB does not answer.', 'TimeoutError'));
    }, OPEN_TIMEOUT);
  }).finally(() => clearTimeout(timer));
}
