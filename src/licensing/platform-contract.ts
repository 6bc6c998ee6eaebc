import type { LicenseStore } from './record/store.js';

/** What licensing needs of Node or of a browser. */
export interface LicensingPlatform {
  /** It does no I/O. */
  storeOf(appName: string): LicenseStore;
  /** When a new id cannot be saved, it tells `report` and gives one that will do for now. */
  loadClientId(appName: string, report: (cause: unknown) => void): Promise<string>;
  /** Calls `listener` when the network returns or the page is shown. Returns a function that stops watching. */
  watchWake(listener: () => void): () => void;
  /** Keeps the process alive until its result is called. */
  hold(): () => void;
  /** Whether nothing but a connection that is being made keeps the process alive. */
  isOnlyConnecting?(): boolean;
}
