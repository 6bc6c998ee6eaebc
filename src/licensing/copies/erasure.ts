// This loads up front, because erasing must depend neither on a read nor on code that may fail to load.
import { fromPromise } from 'xstate';
import { checksum } from '../../../machines/checksum.js';
import { erasureMachine } from '../../../machines/erasure.js';
import type { BlazeauthError } from '../../base/blazeauth-error.js';
import type { LicensingSettings } from '../options.js';
import { storeError } from '../record/store-error.js';
import { runtimeOf } from '../runtime.js';

/** How the keys of one application begin, or those of one sign-in to it. */
export function prefixOf({ appName, apiKey, cipher }: LicensingSettings, signIn?: string): string {
  // So copies are also erased when a release has another API key, or adds a cipher.
  const owner = signIn === undefined ? '' : `${checksum([signIn, apiKey, !cipher])}-`;
  return `blazeauth-${checksum(appName)}-${owner}`;
}

export function cacheError(cause: unknown): BlazeauthError {
  return storeError(cause, 'cache of variables and files');
}

export const erasure: typeof erasureMachine = /* @__PURE__ */ erasureMachine.provide({
  actors: {
    erase: fromPromise(async ({ input, signal }) => {
      const runtime = runtimeOf(input);
      const { cache } = runtime;
      const [ours, kept] = [prefixOf(runtime), input.owner !== null && prefixOf(runtime, input.owner)];
      const isUnwanted = (key: string): boolean =>
        String(key).startsWith(ours) && !(kept && key.startsWith(kept));
      if (!cache) return;
      try {
        const keys = [...(await cache.keys())];
        // A later owner's copies may be among them by now.
        if (!signal.aborted) await Promise.all(keys.filter(isUnwanted).map(async (key) => cache.delete(key)));
      } catch (cause) {
        throw cacheError(cause);
      }
    }),
  },
});
