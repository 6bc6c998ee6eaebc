import { BlazeauthError } from '../base/blazeauth-error.js';
import { isOutage, isRetryableStatus, kindOfStatus, retryAfterOf } from '../base/http-status.js';
import type { HttpFailure, SocketEnding } from './contract.js';
import { kindOfFailure } from './failure.js';

/** The cause in brackets, for the middle of a sentence. */
function detailOf(cause: Partial<Error> | undefined): string {
  return cause?.message ? ` (${cause.message})` : '';
}

/** The error for a socket that failed. `what` opens the sentence, unless the cause brings words of its own. */
export function linkError(
  { kind, cause }: { readonly kind: SocketEnding['kind']; readonly cause?: Partial<HttpFailure> },
  what: string,
): BlazeauthError {
  const { advice, retryable = kind === 'broken', retryAfter } = cause ?? {};
  const message = advice
    ? `${cause?.message}. ${advice}.`
    : `${what}${detailOf(cause)}. Check the network and connect again.`;
  return new BlazeauthError('connection_lost', message, {
    retryable,
    retryAfter,
    cause,
    kind: kindOfFailure(retryable, cause?.code),
  });
}

/** The error for a handshake that got an HTTP answer. `suspects` says what to check, unless it was an outage. */
export function refusalError(
  { status, retryAfter, date }: Extract<SocketEnding, { kind: 'refused' }>,
  now: number,
  suspects: string,
): BlazeauthError {
  const remedy = isOutage(status)
    ? 'Try again later'
    : `Check ${suspects}, and that no portal or proxy is in the way`;
  const retryable = isRetryableStatus(status);
  const kind = status === 429 ? undefined : kindOfStatus(status, retryable);
  return new BlazeauthError(
    status === 429 ? 'rate_limited' : 'connection_lost',
    `The server answered the WebSocket handshake with HTTP ${status}. ${remedy}.`,
    { retryable, kind, retryAfter: retryAfterOf(retryAfter, now, date) },
  );
}

export function fragmentsError(maxFragments: number): BlazeauthError {
  const message = `A message came in more than ${maxFragments} fragments, which is this client's limit. Tell whoever runs the server or the proxy.`;
  return new BlazeauthError('limit_exceeded', message, { kind: 'service' });
}

export function violationError(cause: Error | undefined): BlazeauthError {
  const message = `The server broke the WebSocket protocol${detailOf(cause)}. Check the address, or tell whoever runs the server.`;
  return new BlazeauthError('protocol_error', message, { cause });
}
