import type { LicensingPlatform } from '../platform-contract.js';
import { clientIdStoreOf } from './client-id-store.js';

function listen(types: readonly string[], listener: (event: Event) => void): () => void {
  for (const type of types) globalThis.addEventListener?.(type, listener);
  return () => types.forEach((type) => globalThis.removeEventListener?.(type, listener));
}

export const platform: LicensingPlatform = {
  clientIdStoreOf,
  storeOf(appName) {
    const name = `blazeauth-license:${appName}`;
    return {
      load: async () => localStorage.getItem(name),
      save: async (text) => (text ? localStorage.setItem(name, text) : localStorage.removeItem(name)),
      watch: (listener) =>
        listen(['storage'], (event) => ((event as StorageEvent).key ?? name) === name && listener()),
    };
  },
  async loadClientId(appName, report) {
    const name = `blazeauth-client-id:${appName}`;
    // A page that is not served over HTTPS has no randomUUID.
    const id = crypto.getRandomValues(new Uint32Array(4)).join('-');
    try {
      if (!localStorage.getItem(name)) localStorage.setItem(name, id);
      return localStorage.getItem(name) ?? id;
    } catch (cause) {
      report(cause);
      return id;
    }
  },
  watchWake: (listener) =>
    listen(
      ['online', 'visibilitychange'],
      ({ type }) => (type === 'online' || !document.hidden) && listener(),
    ),
  hold: () => () => {},
};
