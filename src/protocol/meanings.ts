// What each status, close code, panel event and error code means. Verdicts, sentences and the inspector all read it.
// Licensing loads it up front, so it imports only types.
import type { ErrorCode, ErrorKind, SignInArgument } from '../base/blazeauth-error.js';
import type { PanelEventName } from './panel-events.js';
import type { StatusName } from './status-numbers.js';

/** Why a user is locked out, and when their key may be presented again without the application asking. */
interface Verdict {
  readonly reason:
    'paused' | 'expired' | 'revoked' | 'otherDevice' | 'reset' | 'disconnected' | 'unavailable';
  readonly retry: 'soon' | 'nextStart' | 'never';
}

type Subject = 'license' | 'account' | 'device' | 'app' | 'request' | 'connection';

type Row =
  | readonly [about: Subject, kind: ErrorKind]
  | readonly [about: Subject, kind: ErrorKind, reason: Verdict['reason'], retry: Verdict['retry']];

/** A row with a reason is a verdict, which locks the user out. Any other failure of a connection is an outage. */
const CAUSES = {
  wrongKey: ['license', 'service', 'revoked', 'nextStart'],
  malformedKey: ['license', 'service'],
  usedKey: ['license', 'service'],
  linkedKey: ['license', 'service'],
  expiredLicense: ['license', 'service', 'expired', 'soon'],
  pausedLicense: ['license', 'service', 'paused', 'soon'],
  blacklistedLicense: ['license', 'service', 'revoked', 'nextStart'],
  deletedLicense: ['license', 'service', 'revoked', 'nextStart'],
  // The vendor has freed the license for another device, and presenting the key would take it back.
  resetLicense: ['license', 'service', 'reset', 'never'],
  otherDevice: ['license', 'service', 'otherDevice', 'nextStart'],

  // The server gives the same answer for an account that does not exist.
  wrongPassword: ['account', 'service', 'revoked', 'never'],
  blacklistedAccount: ['account', 'service', 'revoked', 'nextStart'],
  // The account's licenses may be missing, expired or paused. The server does not say which.
  noValidLicense: ['account', 'service', 'expired', 'soon'],
  takenLogin: ['account', 'service'],
  malformedLogin: ['account', 'service'],
  shortPassword: ['account', 'service'],
  malformedCredentials: ['account', 'service'],

  blacklistedDevice: ['device', 'service', 'revoked', 'nextStart'],
  malformedClientId: ['device', 'setup'],

  wrongApiKey: ['app', 'setup', 'unavailable', 'nextStart'],
  pausedApp: ['app', 'service', 'unavailable', 'soon'],
  deletedApp: ['app', 'service', 'unavailable', 'soon'],
  disconnected: ['app', 'service', 'disconnected', 'nextStart'],
  fullSessionQuota: ['app', 'quota'],
  fullAccountQuota: ['app', 'quota'],
  fullQuota: ['app', 'quota'],

  notAuthorized: ['request', 'service'],
  alreadyDone: ['request', 'service'],
  notFound: ['request', 'service'],
  pausedVariable: ['request', 'service'],
  wrongLength: ['request', 'service'],
  fullStore: ['request', 'service'],
  failedTransfer: ['request', 'service'],

  rateLimited: ['connection', 'rateLimit'],
  unreachable: ['connection', 'network'],
  noAnswer: ['connection', 'network'],
  shutdown: ['connection', 'network'],
  serverFault: ['connection', 'service'],
  unknownAnswer: ['connection', 'service'],
  wrongDialect: ['connection', 'setup'],
  localFault: ['connection', 'setup'],
  /** Good news, or news of unknown meaning. */
  none: ['app', 'service'],
} as const satisfies Record<string, Row>;

export type Cause = keyof typeof CAUSES;

const NAMES: Readonly<Record<StatusName | PanelEventName, Cause> & Record<number, Cause>> = {
  Ok: 'none',
  InvalidAPIKey: 'wrongApiKey',
  NotAuthorized: 'notAuthorized',
  AlreadyInitialized: 'alreadyDone',
  AlreadyAuthorized: 'alreadyDone',
  TooManyRequests: 'rateLimited',
  RateLimited: 'rateLimited',
  InternalServerError: 'serverFault',

  LicenseNotFound: 'wrongKey',
  LicenseTooShort: 'malformedKey',
  LicenseTooLong: 'malformedKey',
  LicenseExpired: 'expiredLicense',
  LicensePaused: 'pausedLicense',
  LicenseBlacklisted: 'blacklistedLicense',
  LicenseAlreadyLinked: 'linkedKey',
  LicenseAlreadyActivated: 'usedKey',
  LicenseActivationLimitReached: 'otherDevice',

  AppUserNotFound: 'wrongPassword',
  AppUserBlacklisted: 'blacklistedAccount',
  AppUserAlreadyExists: 'takenLogin',
  AppUserHasNoValidLicenses: 'noValidLicense',
  AppUserRequiresLicense: 'noValidLicense',
  AppUserLoginTooShort: 'malformedLogin',
  AppUserLoginTooLong: 'malformedLogin',
  AppUserPasswordTooShort: 'shortPassword',
  AppUserInvalidCredentialsType: 'malformedCredentials',

  ClientIDTooShort: 'malformedClientId',
  ClientIDTooLong: 'malformedClientId',
  ClientIDMismatch: 'otherDevice',
  ClientIDBlacklisted: 'blacklistedDevice',

  AppNotFound: 'wrongApiKey',
  AppPaused: 'pausedApp',
  AppSessionsQuotaExceeded: 'fullSessionQuota',
  AppAccountsQuotaExceeded: 'fullAccountQuota',
  AppBlacklistsQuotaExceeded: 'fullQuota',

  FileNotFound: 'notFound',
  FileInvalidName: 'notFound',
  FileInvalidResumeOffset: 'failedTransfer',
  FileNotBeingTransferred: 'failedTransfer',
  FileTransferStopped: 'failedTransfer',
  FileStorageQuotaExceeded: 'fullQuota',
  VariableNotFound: 'notFound',
  VariableInvalidName: 'notFound',
  VariablePaused: 'pausedVariable',
  VariableNameTooLong: 'wrongLength',
  StoreValueNotFound: 'notFound',
  StoreKeyTooLong: 'wrongLength',
  StoreValueTooLong: 'wrongLength',
  StoreOutOfMemory: 'fullStore',
  StoreOutOfEntries: 'fullStore',

  // Panel events, except those that share a name with a status.
  Disconnect: 'disconnected',
  SubscriptionExpired: 'expiredLicense',
  AppDeleted: 'deletedApp',
  AppVersionChanged: 'none',
  LicenseClientIDReset: 'resetLicense',
  LicenseReinitialized: 'resetLicense',
  LicenseDeleted: 'deletedLicense',
  LicenseUnblacklisted: 'none',
  LicenseUnpaused: 'none',
  Unknown: 'none',

  // Close codes. Any other is the server's own affair.
  4100: 'disconnected',
  4101: 'pausedApp',
  4102: 'deletedApp',
  4201: 'rateLimited',
  4202: 'noAnswer',
  4203: 'blacklistedDevice',
  4204: 'blacklistedDevice',
  4205: 'wrongApiKey',
  4300: 'wrongDialect',
  4301: 'wrongDialect',
  4302: 'wrongDialect',
  4304: 'wrongDialect',
};

const CODES: Readonly<Record<ErrorCode, Cause>> = {
  status: 'unknownAnswer',
  unsupported: 'unknownAnswer',
  protocol_error: 'unknownAnswer',
  closed: 'serverFault',
  rate_limited: 'rateLimited',
  balancer: 'unreachable',
  connection_lost: 'unreachable',
  timed_out: 'noAnswer',
  shutdown: 'shutdown',
  invalid_state: 'localFault',
  invalid_argument: 'localFault',
  limit_exceeded: 'localFault',
  checksum_mismatch: 'failedTransfer',
  download_failed: 'unreachable',
};

/** For an argument that was refused before anything was sent. */
const ARGUMENTS: Readonly<Record<SignInArgument, Cause>> = {
  license: 'malformedKey',
  login: 'malformedLogin',
  password: 'malformedCredentials',
};

/** For an error that names its own kind, because its code would mislead. */
const KINDS: Readonly<Record<ErrorKind, Cause>> = {
  network: 'unreachable',
  service: 'serverFault',
  quota: 'fullQuota',
  rateLimit: 'rateLimited',
  setup: 'localFault',
};

export interface Meaning {
  readonly cause: Cause;
  readonly about: Subject;
  readonly kind: ErrorKind;
  /** Undefined for an outage, which is whatever is not known to be a verdict. */
  readonly verdict: Verdict | undefined;
}

/** An error, a plain copy of one, or any part of one. */
type Failure =
  | Readonly<Partial<Record<'code' | 'statusName' | 'closeCode' | 'argument' | 'kind', unknown>>>
  | null
  | undefined;

function lookUp(table: Readonly<Record<string, Cause>>, key: unknown): Cause | undefined {
  return Object.hasOwn(table, String(key)) ? table[String(key)] : undefined;
}

function meaningOfCause(cause: Cause): Meaning {
  const [about, kind, reason, retry]: Row = CAUSES[cause];
  return { cause, about, kind, verdict: reason && retry && { reason, retry } };
}

/** By the name of a status or a panel event, or by a close code. Undefined for one that is not in the table. */
export function meaningOfName(name: string | number | null | undefined): Meaning | undefined {
  const cause = lookUp(NAMES, name);
  return cause && meaningOfCause(cause);
}

/** An error that is not this library's counts as a local fault. */
export function meaningOf(error: Failure): Meaning {
  return meaningOfCause(
    lookUp(NAMES, error?.statusName ?? error?.closeCode) ??
      lookUp(ARGUMENTS, error?.argument) ??
      lookUp(KINDS, error?.kind) ??
      lookUp(CODES, error?.code) ??
      'localFault',
  );
}

export function verdictOfName(name: string | number | undefined): Verdict | undefined {
  return meaningOfName(name)?.verdict;
}

export function problemKindOf(error: Failure): ErrorKind {
  return meaningOf(error).kind;
}

export function isRateLimit(error: Failure): boolean {
  return problemKindOf(error) === 'rateLimit';
}
