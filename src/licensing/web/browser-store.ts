import type { LicenseStore } from '../record/store.js';
import { updateEntry } from './database.js';
import { listen } from './listen.js';
import { isLocalStorageWritable, letLocalStorageCatchUp, localStorageIfAny } from './local-storage.js';
import { isPageSuspended } from './page-state.js';

/** What IndexedDB holds: a hash of the text that was last put in `localStorage`, or the text if it could not go there. */
type Entry = number | string;

/**
 * A tab's copy of `localStorage` is behind by a round trip or two. One that differs after this many was changed by
 * other code, such as `clear()` or an earlier release. Round trips, unlike a timer, stretch with the browser's load.
 */
const MAX_ROUNDS = 200;

const hashOf = (text: string): number =>
  [...text].reduce((hash, character) => (hash * 31 + character.charCodeAt(0)) | 0, text.length);

/**
 * The text is in `localStorage`, so a start waits for neither a database nor another tab. That alone has no atomic
 * write: a tab that was busy still reads the old text. So each write happens inside an IndexedDB transaction, which
 * is the lock, and only once this tab sees the text that the last transaction wrote.
 */
export function browserStore(name: string): Required<LicenseStore> {
  const readLocal = (): string => localStorageIfAny()?.getItem(name) ?? '';
  const writeLocal = (text: string): void =>
    text ? localStorage.setItem(name, text) : localStorage.removeItem(name);
  // A worker cannot see the page's text, so it must not touch the page's entry.
  const keyOf = (): string => (localStorageIfAny() ? name : `alone:${name}`);
  const textOf = (entry?: Entry): string => readLocal() || (typeof entry === 'string' ? entry : '');

  async function replace(text: string, before?: string): Promise<boolean> {
    let isSaved: boolean | undefined;
    /** What was removed from `localStorage` because the new text did not fit there. */
    let displaced: string | undefined;
    let last: Entry | undefined;
    let rounds = 0;

    function attempt(entry: Entry | undefined): Entry | undefined {
      const local = readLocal();
      const expected = typeof entry === 'string' ? hashOf('') : entry;
      rounds = entry === last ? rounds + 1 : 0;
      if (expected !== undefined && expected !== hashOf(local) && rounds < MAX_ROUNDS) return entry;
      isSaved = before === undefined || before === textOf(entry);
      if (!isSaved) return entry;
      try {
        writeLocal(text);
        return hashOf(text);
      } catch {
        displaced = local;
        if (local) writeLocal('');
        return text;
      }
    }

    try {
      while (isSaved === undefined) last = await updateEntry(keyOf(), attempt);
    } catch (error) {
      if (displaced) writeLocal(displaced);
      if (displaced !== undefined) throw error;
      return isSaved ?? replaceWithoutLock(text, before);
    }
    if (isSaved && !readLocal()) {
      // A change in IndexedDB alone causes no `storage` event.
      const channel = openChannel(name);
      channel?.postMessage(0);
      channel?.close();
    }
    return isSaved;
  }

  /** Two of these in the same few milliseconds can both succeed. The tabs then agree on the later one. */
  async function replaceWithoutLock(text: string, before?: string): Promise<boolean> {
    await letLocalStorageCatchUp();
    if (before !== undefined && before !== readLocal()) return false;
    writeLocal(text);
    return true;
  }

  return {
    load: async () =>
      readLocal() ||
      updateEntry<Entry>(keyOf(), (entry) => entry).then(textOf, (error: unknown) => {
        if (isLocalStorageWritable()) return readLocal();
        throw error;
      }),
    save: (text) => replace(text),
    swap: (before, text) => replace(text, before),
    watch(listener) {
      // A message would evict the page from the back-forward cache.
      const tune = (): BroadcastChannel | undefined =>
        isPageSuspended() ? undefined : openChannel(name, listener);
      let channel = tune();
      const stop = listen(['storage', 'pagehide', 'pageshow'], (event) => {
        if (event.type === 'storage') {
          if (((event as StorageEvent).key ?? name) === name) listener();
          return;
        }
        channel?.close();
        channel = tune();
        // It has heard nothing while it was away.
        if (event.type === 'pageshow') listener();
      });
      return () => {
        stop();
        channel?.close();
      };
    },
  };
}

function openChannel(name: string, listener?: () => void): BroadcastChannel | undefined {
  try {
    return Object.assign(new BroadcastChannel(name), { onmessage: () => listener?.() });
  } catch {
    // A browser that refuses storage may refuse this too.
    return undefined;
  }
}
