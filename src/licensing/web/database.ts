import { listen } from './listen.js';
import { isPageSuspended, SUSPEND_EVENTS } from './page-state.js';

/**
 * Some versions of Safari never open a database, and a tab that shows an `alert()` can hold a transaction for as long.
 * A slow disk answers well within this.
 */
const TIMEOUT = 4_000;

const noAnswer = (): DOMException => new DOMException('IndexedDB did not answer.', 'TimeoutError');

/**
 * Reads one entry of IndexedDB and stores what `change` makes of it, in one transaction, which every other tab waits
 * for. It resolves with the entry. Nothing is written if `change` gives the same value back.
 *
 * Each call has a connection of its own, so a lost one does not matter. A page that is being suspended gives up at once:
 * its transaction would block the other tabs, and the browser would evict it from the back-forward cache for that.
 */
export function updateEntry<Value>(
  key: string,
  change: (stored: Value | undefined) => Value | undefined,
): Promise<Value | undefined> {
  let stopWaiting: (() => void) | undefined;
  return new Promise<Value | undefined>((resolve, reject) => {
    let deadline = performance.now() + TIMEOUT;
    let transaction: IDBTransaction | undefined;

    function giveUp(error: unknown = noAnswer()): void {
      deadline = 0;
      reject(error);
      transaction?.abort();
      transaction = undefined;
    }

    /** A tab that was stuck may get here before its timer fires. The others have gone on without it by then. */
    function step(work: () => void): void {
      try {
        if (performance.now() < deadline) work();
        else giveUp();
      } catch (error) {
        giveUp(error);
      }
    }

    function transact(database: IDBDatabase): void {
      const own = (transaction = database.transaction('entries', 'readwrite', { durability: 'strict' }));
      const entries = own.objectStore('entries');
      const request = entries.get(key);
      own.onabort = () => {
        transaction = undefined;
        reject(own.error);
      };
      request.onsuccess = () =>
        step(() => {
          const value = change(request.result);
          if (value !== request.result) entries.put(value, key);
          own.oncomplete = () => resolve(value);
          // Otherwise the other tabs would wait until this one is idle again.
          own.commit?.();
          stopWaiting?.();
        });
    }

    if (isPageSuspended()) return giveUp();
    const timer = setTimeout(() => giveUp(), TIMEOUT);
    const stopListening = listen(SUSPEND_EVENTS, () => giveUp());
    stopWaiting = () => {
      clearTimeout(timer);
      stopListening();
    };
    openDatabase('blazeauth').then((database) => {
      step(() => transact(database));
      // It closes once the transaction has ended.
      database.close();
    }, reject);
  }).finally(() => stopWaiting?.());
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
      reject(noAnswer());
    }, TIMEOUT);
  }).finally(() => clearTimeout(timer));
}
