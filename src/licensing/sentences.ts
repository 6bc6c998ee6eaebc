/** Every translation has these: one for each status and each lock, then the warnings, then the failures of a call. */
const BASIC = {
  checking: 'Checking your license…',
  signedOut: 'Enter your license key to continue.',
  active: 'Your license is active.',

  offline: 'The license server cannot be reached. Check your internet connection.',
  paused: 'Your license has been paused. Contact support to resume it.',
  expired: 'Your license has expired. Renew it to continue.',
  revoked: 'Your license is no longer valid on this device. Contact support if this is a mistake.',
  otherDevice: 'This license or account is in use on another device. Contact support to move it here.',
  reset: 'Your license was released from this device so that it can be used on another.',
  disconnected: 'This app was disconnected from the license service.',
  unavailable: 'Licensing for this app is unavailable. Try again later, or contact support.',
  clock: 'This device’s clock seems wrong. Correct it, or connect to the internet.',

  offlineEnding: 'Connect to the internet by {time} to keep using this app.',
  licenseEnding: 'Your license expires on {time}.',

  wrongKey: 'This key was not recognized. Check it for typing mistakes.',
  oddKey: 'This key holds a space or an unusual character. Enter it in plain, half-width characters.',
  usedKey: 'This key has already been used.',
  wrongAccount: 'The account name or the password is wrong.',
  needsKey: 'This account has no active license. Enter a key to add one.',
  busy: 'The license server has reached its limit for this app. Try again later.',
  failed: 'Your license could not be checked. Try again, or contact support.',
};

/** A text, and the basic one that a translation without it uses in its place. */
export type Refinement<Basic extends string> = readonly [text: string, refines?: Basic];

/** These tell apart causes that a basic sentence lumps together. */
const REFINED = {
  // The server gives one answer for an account whose license is missing, expired or paused.
  noLicense: ['This account has no active license. If you had one, it has ended or is paused.', 'expired'],
  accountRefused: [
    'This account or its license is no longer accepted here. If you have a new password, sign in again.',
    'revoked',
  ],

  serviceFault: ['The license server is having trouble. Try again in a few minutes.', 'busy'],
  rateLimited: ['There have been too many attempts from your network. Wait a few minutes.', 'busy'],
  rateLimitedFor: [
    'There have been too many attempts from your network. Wait, and try again {wait}.',
    'busy',
  ],
  storage: [
    'This app cannot read or save your license on this device, so it may ask for it again.',
    'failed',
  ],
  setup: [
    'This app cannot check your license. Reload or restart it, and contact support if that does not help.',
    'failed',
  ],

  workingOffline: [
    'The license server cannot be reached. You can keep working until {time}.',
    'offlineEnding',
  ],
  workingUnchecked: [
    'Your license cannot be checked at the moment. You can keep working until {time}.',
    'offlineEnding',
  ],
  reloadBy: ['Reload or restart this app by {time}, so that it can check your license.', 'offlineEnding'],

  badLogin: ['This is not a valid account name. Check its spelling and its length.', 'wrongAccount'],
  takenLogin: ['An account with this name already exists. Sign in, or choose another name.', 'failed'],
  shortPassword: ['This password is too short.', 'wrongAccount'],
  noNewAccounts: ['This app cannot take new accounts at the moment. Contact support.', 'failed'],
  // It follows the sentence for the cause.
  mayHaveRun: ['This may have gone through all the same, and it is safe to try again.'],
  blockedAccount: ['This account has been blocked. Contact support if this is a mistake.', 'revoked'],
  blockedDevice: ['This device has been blocked. Contact support if this is a mistake.', 'revoked'],
} as const satisfies Record<string, Refinement<keyof typeof BASIC>>;

export type LicensingSentences = Readonly<
  Record<keyof typeof BASIC, string> & Partial<Record<keyof typeof REFINED, string>>
>;

export type Situation = keyof LicensingSentences;

/** Every text by name: the given one, or else the given one that it refines, or else the English one. */
export function translate<Basic extends string, Refined extends string>(
  basic: Record<Basic, string>,
  refined: Record<Refined, Refinement<NoInfer<Basic>>>,
  given: Readonly<Record<string, unknown>> | undefined,
): Record<Basic | Refined, string> {
  const entries = Object.entries<string | Refinement<Basic>>({ ...basic, ...refined }).map(
    ([name, entry]) => {
      const [english, refines = name] = typeof entry === 'string' ? [entry] : entry;
      return [name, [given?.[name], given?.[refines]].find((text) => typeof text === 'string') ?? english];
    },
  );
  return Object.fromEntries(entries);
}

export function licensingSentences(given?: Partial<LicensingSentences>): Required<LicensingSentences> {
  return translate(BASIC, REFINED, given);
}
