import { listen } from './listen.js';
import { isPageSuspended, SUSPEND_EVENTS } from './page-state.js';

const PROBE = 'blazeauth-probe';

/** Nothing in a worker, or where the browser refuses it. */
export function localStorageIfAny(): Storage | undefined {
  try {
    return localStorage ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * Each tab reads a copy of `localStorage`, which takes in the other tabs' writes only between tasks. A page that is being
 * closed does not wait, or a sign-out just before a navigation would be lost.
 */
export async function letLocalStorageCatchUp(): Promise<void> {
  if (isPageSuspended()) return;
  let stopListening: (() => void) | undefined;
  await new Promise((resolve) => {
    setTimeout(resolve, 100);
    stopListening = listen(SUSPEND_EVENTS, resolve);
  });
  stopListening?.();
}

/** If it is, whatever was saved went there, and an entry that it lacks need not be sought in IndexedDB. */
export function isLocalStorageWritable(): boolean {
  try {
    // About as long as a record.
    localStorage.setItem(PROBE, PROBE.repeat(50));
    localStorage.removeItem(PROBE);
    return true;
  } catch {
    return false;
  }
}
