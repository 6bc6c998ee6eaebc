import { BlazeauthError } from '../base/blazeauth-error.js';
import { pasteHint } from './arguments.js';
import type { Dialect } from './dialect.js';

/** Each row is a first number and the names that follow it. */
const RUNS = {
  flat: [
    [
      1,
      'Ok',
      'InvalidAPIKey',
      'NotAuthorized',
      'AlreadyInitialized',
      'TooManyRequests',
      'InternalServerError',
    ],
    [7, 'AlreadyAuthorized', 'RateLimited'],
    [100, 'LicenseNotFound', 'LicenseTooShort', 'LicenseTooLong', 'LicenseExpired', 'LicensePaused'],
    [105, 'LicenseBlacklisted', 'LicenseAlreadyLinked', 'LicenseAlreadyActivated'],
    [200, 'AppUserNotFound', 'AppUserBlacklisted', 'AppUserAlreadyExists', 'AppUserHasNoValidLicenses'],
    [204, 'AppUserRequiresLicense', 'AppUserLoginTooShort', 'AppUserLoginTooLong', 'AppUserPasswordTooShort'],
    [300, 'FileNotFound', 'FileInvalidName'],
    [303, 'FileInvalidResumeOffset'],
    [305, 'FileNotBeingTransferred'],
    [400, 'VariableNotFound', 'VariableInvalidName'],
    [500, 'ClientIDTooShort', 'ClientIDTooLong', 'ClientIDMismatch', 'ClientIDBlacklisted'],
    [600, 'AppNotFound', 'AppPaused', 'AppSessionsQuotaExceeded', 'AppAccountsQuotaExceeded'],
    [604, 'AppBlacklistsQuotaExceeded'],
    [700, 'StoreValueNotFound', 'StoreOutOfMemory', 'StoreOutOfEntries'],
  ],
  envelope: [
    [
      1,
      'Ok',
      'InvalidAPIKey',
      'NotAuthorized',
      'AlreadyInitialized',
      'TooManyRequests',
      'InternalServerError',
    ],
    [7, 'StoreValueNotFound', 'AlreadyAuthorized', 'RateLimited', 'AppSessionsQuotaExceeded'],
    [11, 'AppBlacklistsQuotaExceeded', 'AppAccountsQuotaExceeded'],
    [100, 'LicenseNotFound', 'LicenseExpired', 'LicensePaused', 'LicenseBlacklisted', 'LicenseAlreadyLinked'],
    [105, 'LicenseAlreadyActivated'],
    [200, 'AppUserNotFound', 'AppUserBlacklisted', 'AppUserAlreadyExists', 'AppUserHasNoValidLicenses'],
    [204, 'AppUserRequiresLicense', 'AppUserLoginTooLong', 'AppUserLoginTooShort'],
    [300, 'FileNotFound'],
    [304, 'FileStorageQuotaExceeded', 'FileInvalidName'],
    [308, 'FileTransferStopped'],
    [400, 'VariableNotFound', 'VariablePaused'],
    [404, 'VariableNameTooLong'],
    [500, 'ClientIDTooLong', 'ClientIDMismatch', 'ClientIDBlacklisted'],
    [504, 'StoreKeyTooLong'],
    [507, 'StoreValueTooLong'],
  ],
} as const;

/** Numbers that only the envelope's pages on authorization give. For a file, 303 may mean anything. */
const ENVELOPE_SIGN_IN = {
  106: 'LicensePaused',
  110: 'LicenseActivationLimitReached',
  210: 'AppUserBlacklisted',
  216: 'AppUserInvalidCredentialsType',
  303: 'AppSessionsQuotaExceeded',
} as const;

type SignInStatus = keyof typeof ENVELOPE_SIGN_IN;

export type StatusName =
  Exclude<(typeof RUNS)[Dialect][number][number], number> | (typeof ENVELOPE_SIGN_IN)[SignInStatus];

export const STATUS_OK = 1;

export function statusNameOf(dialect: Dialect, status: number): StatusName | undefined {
  for (const [first, ...names] of RUNS[dialect]) {
    const name = names[status - first];
    if (name) return name;
  }
  return undefined;
}

const RETRYABLE: ReadonlySet<StatusName> = new Set([
  'TooManyRequests',
  'InternalServerError',
  'RateLimited',
  'AppSessionsQuotaExceeded',
] as const);

/** The first pattern that fits a status's name gives its remedy. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^InvalidAPIKey|^AppNotFound/, "Check the application's WebSocket API key in the panel."],
  [/^NotAuthorized/, 'Authorize first.'],
  [/^Already|Already(Linked|Exists)/, 'This was done before and cannot be done twice.'],
  [/Expired|NoValidLicenses|RequiresLicense/, 'The user needs a license with time left.'],
  [/AlreadyActivated/, 'Only a key that has never been used can be linked to an account.'],
  [/CredentialsType/, 'Give a login or an email, whichever the account was made with.'],
  [
    /Mismatch|ActivationLimit/,
    'The license is bound to another client id. Use that id, or reset it in the panel.',
  ],
  [/Paused|Blacklisted/, 'Only the vendor can lift this, in the panel.'],
  [/^AppUserNotFound/, 'Check the login and the password.'],
  [/NotFound|InvalidName/, 'Check the spelling, and that it exists in the panel.'],
  [/Too(Short|Long)/, 'Check its length.'],
  [/Offset|Transfer/, 'Start the download again.'],
  [/^StoreOutOf/, 'Delete some session values first.'],
  [/Quota/, "The vendor's plan has reached its limit."],
];

/** The error for a reply whose status is not OK. A number outside the table is never guessed at. */
export function statusError(
  dialect: Dialect,
  operation: string,
  status: number,
  retryAfter?: number,
  /** The license key or API key that was sent. */
  key?: unknown,
): BlazeauthError {
  const isSignIn = dialect === 'envelope' && /^initialize|License|Account|Credentials/.test(operation);
  const statusName =
    statusNameOf(dialect, status) ?? (isSignIn ? ENVELOPE_SIGN_IN[status as SignInStatus] : undefined);
  if (!statusName) {
    const message = `The server answered ${operation} with status ${status}, which the ${dialect} dialect does not define. Check the dialect option, or update this package.`;
    return new BlazeauthError('unsupported', message, { status });
  }
  const retryable = RETRYABLE.has(statusName);
  const remedy = retryable
    ? 'Try again later.'
    : (REMEDIES.find(([pattern]) => pattern.test(statusName))?.[1] ?? '');
  const hint = /^(LicenseNotFound|AppNotFound|InvalidAPIKey)$/.test(statusName) ? pasteHint(key) : '';
  const message =
    `The server refused ${operation}: ${statusName} (status ${status}). ${remedy}${hint}`.trim();
  return new BlazeauthError('status', message, {
    status,
    statusName,
    retryable,
    retryAfter,
    hasOddCharacters: hint ? true : undefined,
  });
}
