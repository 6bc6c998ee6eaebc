import { BlazeauthError } from '../base/blazeauth-error.js';
import { pasteHint } from './arguments.js';
import type { Dialect } from './dialect.js';
import { meaningOf, type Cause } from './meanings.js';
import { nameInReply } from './status-numbers.js';

export { STATUS_OK, statusNameOf, type StatusName } from './status-numbers.js';

const DONE_BEFORE = 'This was done before and cannot be done twice.';
const NEEDS_TIME = 'The user needs a license with time left.';
const ASK_VENDOR = 'Only the vendor can lift this, in the panel.';
const CHECK_SPELLING = 'Check the spelling, and that it exists in the panel.';
const CHECK_LENGTH = 'Check its length.';
const PLAN_IS_FULL = "The vendor's plan has reached its limit.";

const REMEDIES: Readonly<Partial<Record<Cause, string>>> = {
  wrongKey: CHECK_SPELLING,
  malformedKey: CHECK_LENGTH,
  usedKey: 'Only a key that has never been used can be linked to an account.',
  linkedKey: DONE_BEFORE,
  expiredLicense: NEEDS_TIME,
  pausedLicense: ASK_VENDOR,
  blacklistedLicense: ASK_VENDOR,
  otherDevice: 'The license is bound to another client id. Use that id, or reset it in the panel.',
  wrongPassword: 'Check the login and the password.',
  blacklistedAccount: ASK_VENDOR,
  noValidLicense: NEEDS_TIME,
  takenLogin: DONE_BEFORE,
  malformedLogin: CHECK_LENGTH,
  shortPassword: CHECK_LENGTH,
  malformedCredentials: 'Give a login or an email, whichever the account was made with.',
  blacklistedDevice: ASK_VENDOR,
  malformedClientId: CHECK_LENGTH,
  wrongApiKey: "Check the application's WebSocket API key in the panel.",
  pausedApp: ASK_VENDOR,
  fullAccountQuota: PLAN_IS_FULL,
  fullQuota: PLAN_IS_FULL,
  notAuthorized: 'Authorize first.',
  alreadyDone: DONE_BEFORE,
  notFound: CHECK_SPELLING,
  pausedVariable: ASK_VENDOR,
  wrongLength: CHECK_LENGTH,
  fullStore: 'Delete some session values first.',
  failedTransfer: 'Start the download again.',
};

/** These pass without anyone doing anything. */
const RETRYABLE: readonly Cause[] = ['rateLimited', 'serverFault', 'fullSessionQuota'];

/** The error for a reply whose status is not OK. A number outside the table is never guessed at. */
export function statusError(
  dialect: Dialect,
  operation: string,
  status: number,
  retryAfter?: number,
  /** The license key or API key that was sent. */
  key?: unknown,
): BlazeauthError {
  const statusName = nameInReply(dialect, operation, status);
  if (!statusName) {
    const message = `The server answered ${operation} with status ${status}, which the ${dialect} dialect does not define. Check the dialect option, or update this package.`;
    return new BlazeauthError('unsupported', message, { status });
  }
  const { cause } = meaningOf({ statusName });
  const retryable = RETRYABLE.includes(cause);
  const remedy = retryable ? 'Try again later.' : (REMEDIES[cause] ?? '');
  const hint = cause === 'wrongKey' || cause === 'wrongApiKey' ? pasteHint(key) : '';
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
