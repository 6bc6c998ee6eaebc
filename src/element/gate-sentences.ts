import { SENTENCES, type LicensingSentences } from '../licensing/describe-licensing.js';

const LABELS = {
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

export type GateSentences = LicensingSentences & Readonly<Record<keyof typeof LABELS, string>>;

/** Every text that the gate can show, in English. */
export const gateSentences: GateSentences = { ...SENTENCES, ...LABELS };
