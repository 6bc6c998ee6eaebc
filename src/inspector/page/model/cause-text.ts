import type { LockReason } from '../../../../machines/licensing/standing.js';
import { meaningOf, meaningOfName, type Cause } from '../../../protocol/meanings.js';
import type { ContextFacts } from './facts.js';

/** A clause for each cause in the table of statuses. */
const CAUSES: Readonly<Record<Cause, string>> = {
  wrongKey: 'the server does not know the key',
  malformedKey: 'the key is malformed',
  usedKey: 'the key has already been activated',
  linkedKey: 'the key belongs to an account',
  expiredLicense: 'the license has expired',
  pausedLicense: 'the license is paused',
  blacklistedLicense: 'the license is blacklisted',
  deletedLicense: 'the license was deleted',
  resetLicense: 'the license was reset',
  otherDevice: 'the license is bound to another device',
  wrongPassword: 'the password is wrong, or there is no such account',
  blacklistedAccount: 'the account is blacklisted',
  noValidLicense: 'the account has no license with time left',
  takenLogin: 'the login is taken',
  malformedLogin: 'the login is malformed',
  shortPassword: 'the password is too short',
  malformedCredentials: 'the credentials are malformed',
  blacklistedDevice: 'this device is blacklisted',
  malformedClientId: 'the client id is malformed',
  wrongApiKey: 'the server does not know the API key',
  pausedApp: 'the application is paused',
  deletedApp: 'the application was deleted',
  disconnected: 'the vendor ended the session',
  fullSessionQuota: "the application's quota of sessions is full",
  fullAccountQuota: "the application's quota of accounts is full",
  fullQuota: "the application's quota is full",
  notAuthorized: 'the server withdrew the authorization',
  alreadyDone: 'the session was already signed in',
  notFound: 'the server did not find what was asked for',
  pausedVariable: 'the variable is paused',
  wrongLength: 'a name or a value is too long',
  fullStore: "the session's store is full",
  failedTransfer: 'a transfer failed',
  rateLimited: 'this address is rate limited',
  unreachable: 'the server is out of reach',
  noAnswer: 'the server did not answer in time',
  shutdown: 'the session was shut down',
  serverFault: 'the server has a fault',
  unknownAnswer: "the server's answer was not understood",
  wrongDialect: 'the server did not understand the client',
  localFault: 'the client could not make the request',
  none: 'the server gave no cause',
};

/** For a lock whose error is gone, as after a restart. Each says only what holds for every cause behind it. */
const REASONS: Readonly<Record<Exclude<LockReason, 'offline'>, string>> = {
  clock: "the device's clock was set back",
  paused: CAUSES.pausedLicense,
  expired: CAUSES.expiredLicense,
  revoked: 'the server no longer accepts this user',
  otherDevice: CAUSES.otherDevice,
  reset: CAUSES.resetLicense,
  disconnected: CAUSES.disconnected,
  unavailable: 'the application is paused, deleted or unknown',
};

type Fault = Partial<NonNullable<ContextFacts['error']>>;

/** What an error means, as a clause. */
export function causeIn(error: Fault): string {
  return CAUSES[meaningOf(error).cause];
}

/**
 * Why a user is out, by the reason that a licensing or an entitlement gives and the errors that may have led to
 * it, newest first. Undefined for a reason that this release does not know.
 */
export function causeText(reason: string, errors: readonly Fault[]): string | undefined {
  if (reason.toLowerCase() === 'offline') {
    const outage = errors.find((error) => !meaningOf(error).verdict);
    return `${outage ? causeIn(outage) : 'the server has not confirmed the user'}, and no offline time is left`;
  }
  const refusal = errors.find((error) => meaningOf(error).verdict?.reason === reason);
  if (!refusal && Object.hasOwn(REASONS, reason)) return REASONS[reason as keyof typeof REASONS];
  const cause = (refusal ? meaningOf(refusal) : meaningOfName(reason))?.cause;
  // The server knew this key once.
  return cause && CAUSES[cause === 'wrongKey' ? 'deletedLicense' : cause];
}
