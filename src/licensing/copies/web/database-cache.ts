import { openDatabase } from '../../web/database.js';
import type { LicenseCache } from '../cache.js';

/** Apart from the record's database, so that saving a large file never holds up a verdict. */
const DATABASE = 'blazeauth-copies';

async function transact<Result>(
  mode: IDBTransactionMode,
  ask: (entries: IDBObjectStore) => IDBRequest<Result>,
): Promise<Result> {
  const database = await openDatabase(DATABASE);
  return new Promise<Result>((resolve, reject) => {
    const transaction = database.transaction('entries', mode);
    const request = ask(transaction.objectStore('entries'));
    // A full quota shows only when the transaction ends.
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}

export const databaseCache: LicenseCache = {
  get: (key) => transact('readonly', (entries) => entries.get(key)),
  set: (key, bytes) => transact('readwrite', (entries) => entries.put(bytes, key)),
  delete: (key) => transact('readwrite', (entries) => entries.delete(key)),
  async keys() {
    try {
      return (await transact('readonly', (entries) => entries.getAllKeys())).map(String);
    } catch (error) {
      // A browser that has no database, or refuses this site one, holds nothing to erase.
      if (/^(Security|Reference|Type)Error$/.test((error as Error | null)?.name ?? '')) return [];
      throw error;
    }
  },
};
