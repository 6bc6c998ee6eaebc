import { defaultLicensingPolicy, type LicensingPolicy } from '../../machines/licensing/standing.js';
import { checked } from '../base/checked.js';
import { DEFAULT_TIMEOUT } from '../calls/settings.js';
import { LENGTHS, checkedApiKey, licenseKey, sized } from '../protocol/arguments.js';
import type { Optional, SessionOptions } from '../session/options.js';
import { checkNetworkOptions } from '../transport/network-options.js';
import type { LicenseCache } from './copies/cache.js';
import { optionsSchema } from './options-schema.js';
import { platform } from './platform.js';
import type { Cipher, LicenseStore } from './record/store.js';

/** Durations are in milliseconds. The session's options are passed on. */
export interface LicensingOptions extends Omit<SessionOptions, 'hold'> {
  /** Names the store, so it must not change. */
  readonly appName: string;
  /** The application's WebSocket API key. */
  readonly apiKey: string;
  /** The default is a random id, which is kept apart from the record. */
  readonly clientId?: string | undefined;
  /** The default is a file beside the client id, or `localStorage`. */
  readonly store?: LicenseStore | undefined;
  /** Without one, no password is stored. */
  readonly cipher?: Cipher | undefined;
  /**
   * Where copies of variables and files are kept: a cache, a folder in Node, or `false` for nowhere. The default is
   * beside the default store, and memory with a custom one.
   */
  readonly cache?: LicenseCache | string | false | undefined;
  /** How long after the server last confirmed the user they stay in without it. The default is 0. */
  readonly offlineFor?: number | undefined;
  /** A record younger than this is used with no network at all. The default is 0, and the most is `offlineFor`. */
  readonly recheckAfter?: number | undefined;
  /** `false` hangs up after each check, and checks again within `recheckAfter`, which it requires. */
  readonly stayConnected?: boolean | undefined;
  /** A key from configuration, which licensing activates by itself. A blank one is the same as none. */
  readonly license?: string | undefined;
  /** The waits between its own attempts, which double from 5 s to 5 minutes by default. */
  readonly retry?: Optional<{ minDelay: number; maxDelay: number }> | undefined;
}

/** The options, checked and with the defaults filled in. */
export interface LicensingSettings extends Pick<
  LicensingOptions,
  'appName' | 'apiKey' | 'clientId' | 'cipher' | 'license'
> {
  readonly store: LicenseStore;
  /** Undefined for memory. */
  readonly cache: LicenseCache | false | undefined;
  readonly policy: LicensingPolicy;
  /** The limit on each attempt, and on each wait for the store. */
  readonly timeout: number;
  readonly session: SessionOptions;
}

// A snapshot is JSON, which has no Infinity.
const finite = (duration: number): number => Math.min(duration, Number.MAX_SAFE_INTEGER);

/** Throws `invalid_argument`, naming the option. */
export function settingsOf(options: LicensingOptions): LicensingSettings {
  const {
    appName,
    apiKey,
    clientId,
    store,
    cache,
    cipher,
    offlineFor = 0,
    recheckAfter = 0,
    retry,
    license,
    stayConnected = true,
    ...session
  } = checked(optionsSchema, options, 'options');
  // These checks depend on the dialect or the platform, and are the ones that the session makes.
  const { dialect = 'flat' } = session;
  checkedApiKey(dialect, apiKey, 'options.apiKey');
  if (clientId !== undefined) sized(dialect, clientId, 'options.clientId', LENGTHS.clientId);
  checkNetworkOptions(session);

  const defaults = defaultLicensingPolicy;
  const minDelay = retry?.minDelay ?? Math.min(defaults.minDelay, retry?.maxDelay ?? Infinity);
  const maxDelay = retry?.maxDelay ?? Math.max(defaults.maxDelay, minDelay);
  const chosenStore = store ?? platform.storeOf(appName);
  return {
    appName,
    apiKey,
    clientId,
    cipher,
    license: license === undefined ? undefined : licenseKey(dialect, license),
    store: chosenStore,
    cache:
      typeof cache === 'string' || (cache === undefined && !store) ? platform.cacheOf(appName, cache) : cache,
    policy: {
      offlineFor: finite(offlineFor),
      recheckAfter: finite(recheckAfter),
      grace: finite(session.grace ?? (offlineFor ? 0 : defaults.grace)),
      minDelay,
      maxDelay,
      stayConnected,
      // A tab that follows another hears of verdicts only from the store.
      sharesConnection: stayConnected && !!chosenStore.watch && !!platform.hasTabs?.(),
      hasCipher: !!cipher,
    },
    // Nobody can abort the attempts that licensing makes by itself, so they always end.
    timeout: (session.timeout !== Infinity && session.timeout) || DEFAULT_TIMEOUT,
    session,
  };
}
