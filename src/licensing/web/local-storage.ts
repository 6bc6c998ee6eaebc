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
