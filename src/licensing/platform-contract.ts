import type { LicenseCache } from './copies/cache.js';
import type { ClientIdStore } from './record/client-id-store.js';
import type { LicenseStore } from './record/store.js';

/** What licensing needs of Node or of a browser. */
export interface LicensingPlatform {
  /** Whether the default store can go by this name. Without this, any name will do. */
  isAppName?(name: string): boolean;
  /** It does no I/O. */
  storeOf(appName: string): LicenseStore;
  /** It does no I/O. */
  clientIdStoreOf(appName: string): ClientIdStore;
  /** The default cache, or the one in `folder`. It does no I/O. */
  cacheOf(appName: string, folder?: string): LicenseCache;
  /** Calls `listener` when the network returns or the page is shown. Returns a function that stops watching. */
  watchWake(listener: () => void): () => void;
  /** The same, but only when the page is shown. */
  watchShown?(listener: () => void): () => void;
  /** Whether this is a page that can agree with other tabs on which of them connects. */
  hasTabs?(): boolean;
  /** Keeps the process alive until its result is called, or for `limit` at most. */
  hold(limit?: number): () => void;
  /** Whether nothing but a connection that is being made keeps the process alive. */
  isOnlyConnecting?(): boolean;
}
