import type { Dialect } from './dialect.js';
import type { OperationName } from './operation-names.js';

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

const SIGN_IN_OPERATIONS: readonly string[] = [
  'initialize',
  'createAccount',
  'authorizeByLicense',
  'authorizeByCredentials',
  'linkLicense',
  'getCurrentLicense',
  'getCurrentAccount',
] satisfies OperationName[];

/** Numbers whose usual meaning in the envelope cannot apply to an operation, and what its own page gives instead. */
const ENVELOPE_CLASHES: Readonly<Record<string, Readonly<Record<number, StatusName>>>> = {
  initialize: { 11: 'ClientIDBlacklisted' },
  authorizeByCredentials: { 202: 'AppUserNotFound' },
};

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

export function nameInReply(dialect: Dialect, operation: string, status: number): StatusName | undefined {
  const usual = statusNameOf(dialect, status);
  if (dialect === 'flat' || !SIGN_IN_OPERATIONS.includes(operation)) return usual;
  return ENVELOPE_CLASHES[operation]?.[status] ?? usual ?? ENVELOPE_SIGN_IN[status as SignInStatus];
}
