import { BlazeauthError } from '../base/blazeauth-error.js';
import { isOutage, isRetryableStatus, retryAfterOf } from '../base/http-status.js';
import type { SocketEnding } from '../transport/contract.js';
import { detailOf, linkError } from '../transport/failure.js';

/** What calls fail with once a socket has ended in this way. */
export function toEndingError(ending: SocketEnding): BlazeauthError {
  switch (ending.kind) {
    case 'closed':
      return new BlazeauthError('closed', `The socket has closed with code ${ending.code}. Connect again.`, {
        closeCode: ending.code,
        closeReason: ending.reason,
      });
    case 'refused': {
      const { status } = ending;
      const details = {
        retryable: isRetryableStatus(status),
        retryAfter: retryAfterOf(ending.retryAfter, Date.now(), ending.date),
      };
      return status === 429
        ? new BlazeauthError(
            'rate_limited',
            'The server answered HTTP 429. Wait before connecting again.',
            details,
          )
        : new BlazeauthError(
            'connection_lost',
            `The server answered HTTP ${status} instead of opening a WebSocket. ${isOutage(status) ? 'Try again later' : 'Check the URL and headers'}.`,
            details,
          );
    }
    case 'broken':
    case 'untrusted':
      return linkError(ending, 'The connection failed');
    case 'violation':
      return new BlazeauthError(
        'protocol_error',
        `The server broke the WebSocket protocol${detailOf(ending.cause)}. Report it to whoever runs the server.`,
        { cause: ending.cause },
      );
    case 'oversized':
      return new BlazeauthError(
        'limit_exceeded',
        'The server sent too large a message. Raise maxMessageBytes.',
      );
  }
}
