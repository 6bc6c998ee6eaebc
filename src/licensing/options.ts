import { defaultLicensingPolicy, type LicensingPolicy } from '../../machines/licensing/standing.js';
import { invalidArgument } from '../base/invalid-argument.js';
import type { Optional, SessionOptions } from '../session/options.js';
import { checkOptions } from './option-rules.js';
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
  /** How long after the server last vouched for the user they stay in without it. The default is 0. */
  readonly offlineFor?: number | undefined;
  /** A record younger than this is used with no network at all. The default is 0, and the most is `offlineFor`. */
  readonly recheckAfter?: number | undefined;
  /** The waits between its own attempts, which double from 5 s to 5 minutes by default. */
  readonly retry?: Optional<{ minDelay: number; maxDelay: number }> | undefined;
}

/** The options, checked and with the defaults filled in. */
export interface LicensingSettings extends Pick<
  LicensingOptions,
  'appName' | 'apiKey' | 'clientId' | 'cipher'
> {
  readonly store: LicenseStore;
  readonly policy: LicensingPolicy;
  /** The limit on each attempt, and on each wait for the store. */
  readonly timeout: number;
  readonly session: SessionOptions;
}

/** Throws `invalid_argument`, naming the option. */
export function settingsOf(options: LicensingOptions): LicensingSettings {
  checkOptions(options);
  // Pasting leaves spaces and invisible marks.
  const tidy = { ...options, apiKey: options.apiKey.replace(/[\p{Cc}\p{Cf}]/gu, '').trim() };
  platform.checkEarly?.(tidy);
  const {
    appName,
    apiKey,
    clientId,
    store,
    cipher,
    offlineFor = 0,
    recheckAfter = 0,
    retry,
    ...session
  } = tidy;
  const defaults = defaultLicensingPolicy;
  // Of two bounds that cross, maxDelay counts.
  const { minDelay = defaults.minDelay, maxDelay = Math.max(defaults.maxDelay, minDelay) } = retry ?? {};
  if (recheckAfter > offlineFor) throw invalidArgument('options.recheckAfter must not be above offlineFor.');
  return {
    appName,
    apiKey,
    clientId,
    cipher,
    store: store ?? platform.storeOf(appName),
    policy: {
      offlineFor,
      recheckAfter,
      grace: session.grace ?? (offlineFor ? 0 : defaults.grace),
      minDelay,
      maxDelay,
    },
    // Nobody can abort the attempts that licensing makes by itself, so they always end.
    timeout: (session.timeout !== Infinity && session.timeout) || 15_000,
    session,
  };
}
