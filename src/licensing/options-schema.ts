import * as v from 'valibot';
import { knownOptions } from '../base/known-options.js';
import {
  delay,
  duration,
  orderedDelays,
  rule,
  sessionEntries,
  withMethods,
} from '../session/option-schemas.js';
import type { LicenseCache } from './copies/cache.js';
import { platform } from './platform.js';
import type { Cipher, LicenseStore } from './record/store.js';

const text = v.custom<string>((value) => typeof value === 'string', 'a string');

/** Licensing's own options and the session's. It checks them all at once, before the session's code has loaded. */
export const optionsSchema = v.pipe(
  knownOptions({
    appName: v.pipe(
      text,
      v.check(
        (name) => name !== '' && platform.isAppName?.(name) !== false,
        "a plain name, such as 'my-app'",
      ),
    ),
    // Pasting leaves spaces and invisible marks.
    apiKey: v.pipe(
      text,
      v.transform((key) => key.replace(/[\p{Cc}\p{Cf}]/gu, '').trim()),
    ),
    clientId: v.optional(text),
    // An environment variable that is set to nothing names no key.
    license: v.optional(
      v.pipe(
        text,
        v.transform((key) => key.trim() || undefined),
      ),
    ),
    store: withMethods<LicenseStore>('load', 'save'),
    cipher: withMethods<Cipher>('encrypt', 'decrypt'),
    cache: rule<LicenseCache | string | false>(
      (value) =>
        value === false ||
        (typeof value === 'string'
          ? value !== ''
          : ['get', 'set', 'delete', 'keys'].every((name) => typeof value?.[name] === 'function')),
      'false, a folder, or an object with get, set, delete and keys',
    ),
    offlineFor: duration,
    recheckAfter: duration,
    stayConnected: rule<boolean>((value) => typeof value === 'boolean', 'true or false'),
    retry: v.optional(v.pipe(knownOptions({ minDelay: delay, maxDelay: delay }), orderedDelays())),
    ...sessionEntries,
  }),
  v.forward(
    v.check(
      ({ recheckAfter = 0, offlineFor = 0 }) => recheckAfter <= offlineFor,
      'must not be above offlineFor',
    ),
    ['recheckAfter'],
  ),
  v.forward(
    v.check(
      ({ stayConnected = true, recheckAfter = 0 }) => stayConnected || recheckAfter > 0,
      'above 0 when stayConnected is false',
    ),
    ['recheckAfter'],
  ),
);
