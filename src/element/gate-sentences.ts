import {
  licensingSentences,
  translate,
  type LicensingSentences,
  type Refinement,
} from '../licensing/sentences.js';

/** Every translation has these. */
const BASIC = {
  keyTitle: 'Activate your license',
  keyLabel: 'License key',
  activate: 'Activate',
  activating: 'Activating…',
  useAccount: 'Sign in with an account',

  accountTitle: 'Sign in',
  accountPrompt: 'Sign in to your account to continue.',
  loginLabel: 'Username',
  emailLabel: 'Email',
  loginOrEmailLabel: 'Email or username',
  passwordLabel: 'Password',
  signIn: 'Sign in',
  signingIn: 'Signing in…',
  useKey: 'Use a license key',

  offlineTitle: 'No connection',
  pausedTitle: 'License paused',
  expiredTitle: 'License expired',
  revokedTitle: 'License withdrawn',
  otherDeviceTitle: 'In use elsewhere',
  resetTitle: 'License released',
  disconnectedTitle: 'Disconnected',
  unavailableTitle: 'Service unavailable',
  clockTitle: 'Check your clock',
  missingLevelTitle: 'Upgrade needed',
  missingLevel: 'Your license does not include this feature.',

  tryAgain: 'Try again',
  trying: 'Checking…',
  unchanged: 'Nothing has changed yet.',
  anotherKey: 'Use another key',
  anotherAccount: 'Use another account',
  back: 'Back',
  dismiss: 'Dismiss',
};

/** A translation may leave these out. */
const REFINED = {
  showPassword: ['Show password'],
  signUpTitle: ['Create your account'],
  signUpPrompt: ['Keep your password safe, since it cannot be reset here.'],
  signUpNeedsKey: ['A new account needs a license key. Enter yours to continue.'],
  useSignUp: ['Create an account'],
  signUp: ['Create account'],
  signingUp: ['Creating account…'],

  redeemTitle: ['Add a license key', 'keyTitle'],
  redeemPrompt: ['The key becomes part of your account.'],
  useRedeem: ['Add a key', 'useKey'],
  redeem: ['Add key', 'activate'],
  redeeming: ['Adding key…', 'activating'],
  redeemed: ['The key was added to your account.'],

  uncheckedTitle: ['License not checked', 'unavailableTitle'],
  noLicenseTitle: ['License needed', 'expiredTitle'],
  accountRefusedTitle: ['Access ended', 'revokedTitle'],
  // The server gives an account the same levels whether a license is missing, expired or paused.
  accountLevelTitle: ['License needed', 'missingLevelTitle'],
  accountLevel: [
    'Your account has no active license for this feature. If you had one, it has ended or is paused.',
    'missingLevel',
  ],
  stillChecking: ['This app keeps checking, and unlocks as soon as it can.'],
  checkAgain: ['Check again', 'tryAgain'],
  signInAgain: ['Sign in again', 'signIn'],
  useHere: ['Use it here again', 'tryAgain'],
  showCard: ['Unlock'],
  signOut: ['Sign out'],
  signingOut: ['Signing out…'],
  buy: ['Buy a license'],
  support: ['Contact support'],

  yourLicense: ['Your license'],
  yourAccount: ['Your account'],
  nobody: ['You are not signed in.'],
  signedIn: ['You are signed in.'],
  keyName: ['Key ending in {name}'],
  levelsLabel: ['Includes'],
  noLevels: ['Free features only'],
  expiresLabel: ['Expires'],
  expiredLabel: ['Expired'],
  never: ['Never'],
  offlineUntilLabel: ['Works offline until'],
  deviceLabel: ['Device ID'],
} as const satisfies Record<string, Refinement<keyof typeof BASIC>>;

export type GateSentences = LicensingSentences &
  Readonly<Record<keyof typeof BASIC, string> & Partial<Record<keyof typeof REFINED, string>>>;

export type Texts = Required<GateSentences>;

export function textsOf(given: Partial<GateSentences> | undefined): Texts {
  return { ...licensingSentences(given), ...translate(BASIC, REFINED, given) };
}

/** Every text that the two elements can show, in English. */
export const gateSentences: Texts = /* @__PURE__ */ textsOf(undefined);
