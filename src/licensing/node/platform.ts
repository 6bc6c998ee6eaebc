import { networkInterfaces } from 'node:os';
import { join, resolve } from 'node:path';
import { configFolderOf, isPlainFolderName } from '../../node/config-folder.js';
import { folderCache } from '../copies/node/folder-cache.js';
import type { LicensingPlatform } from '../platform-contract.js';
import { clientIdStoreOf } from './client-id-store.js';
import { fileStore } from './file-store.js';

// Node has no event for a change of network, and this costs a system call.
const NETWORK_POLL = 2_000;

function addresses(): string[] {
  try {
    return Object.values(networkInterfaces()).flatMap((list = []) => list.map(({ address }) => address));
  } catch {
    // A sandbox may refuse, and the retries then keep to their own pace.
    return [];
  }
}

const LONGEST_TIMER = 2 ** 31 - 1;
const CONNECTING = /^(ConnectWrap|GetAddrInfoReqWrap)$/;
// Standard streams are listed even while they are idle.
const STREAMS = /^(TTYWrap|PipeWrap)$/;

export const platform: LicensingPlatform = {
  isAppName: isPlainFolderName,
  clientIdStoreOf,
  cacheOf(appName, folder) {
    // The working folder may change later.
    const chosen = folder && resolve(folder);
    return folderCache(() => chosen ?? join(configFolderOf(appName), 'blazeauth-copies'));
  },
  storeOf: (appName) => fileStore(() => join(configFolderOf(appName), 'blazeauth-license.json')),
  watchWake(listener) {
    let before = addresses();
    const timer = setInterval(() => {
      const known = before;
      if ((before = addresses()).some((address) => !known.includes(address))) listener();
    }, NETWORK_POLL);
    // Under jsdom a timer is a number.
    timer.unref?.();
    return () => clearInterval(timer);
  },
  hold(limit = LONGEST_TIMER) {
    const timer = setTimeout(() => {}, limit);
    return () => clearTimeout(timer);
  },
  isOnlyConnecting() {
    const busy = process.getActiveResourcesInfo?.().filter((name) => !STREAMS.test(name)) ?? [];
    return busy.length > 0 && busy.every((name) => CONNECTING.test(name));
  },
};
