const PROBE = 'blazeauth-probe';

/** Nothing in a worker, or where the browser refuses it. */
export function localStorageIfAny(): Storage | undefined {
  try {
    return localStorage ?? undefined;
  } catch {
    return undefined;
  }
}

/** Each tab reads a copy of `localStorage`, which takes in the other tabs' writes only between tasks. */
export function letLocalStorageCatchUp(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 100));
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
