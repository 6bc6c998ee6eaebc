import { invalidArgument } from '../../base/invalid-argument.js';
import { databaseCache } from '../copies/web/database-cache.js';
import type { LicensingPlatform } from '../platform-contract.js';
import { browserStore } from './browser-store.js';
import { clientIdStoreOf } from './client-id-store.js';
import { listen } from './listen.js';
import { localStorageIfAny } from './local-storage.js';

export const platform: LicensingPlatform = {
  clientIdStoreOf,
  cacheOf(_appName, folder) {
    if (folder) throw invalidArgument('options.cache can be a folder only in Node.');
    return databaseCache;
  },
  storeOf: (appName) => browserStore(`blazeauth-license:${appName}`),
  watchWake: (listener) =>
    listen(
      ['online', 'visibilitychange'],
      ({ type }) => (type === 'online' || !document.hidden) && listener(),
    ),
  watchShown: (listener) => listen(['visibilitychange'], () => document.hidden || listener()),
  hasTabs: () => 'document' in globalThis && !!localStorageIfAny(),
  hold: () => () => {},
};
