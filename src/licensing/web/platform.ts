import type { LicensingPlatform } from '../platform-contract.js';
import { browserStore } from './browser-store.js';
import { clientIdStoreOf } from './client-id-store.js';
import { listen } from './listen.js';

export const platform: LicensingPlatform = {
  clientIdStoreOf,
  storeOf: (appName) => browserStore(`blazeauth-license:${appName}`),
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
