import { BlazeauthError } from '../base/blazeauth-error.js';
import { isRetryableStatus } from '../protocol/is-retryable-status.js';
import { retryAfterOf } from '../protocol/rate-limit.js';
import type { SocketEnding } from '../transport/contract.js';
import { detailOf } from '../transport/failure.js';

/** What calls fail with once a socket has ended in this way. */
export function toEndingError(ending: SocketEnding): BlazeauthError {
  switch (ending.kind) {
    case 'closed':
      return new BlazeauthError('closed', `The socket has closed with code ${ending.code}. Connect again.`, {
        closeCode: ending.code,
        closeReason: ending.reason,
      });
    case 'refused':
      return ending.status === 429
        ? new BlazeauthError('rate_limited', 'The server answered HTTP 429. Wait before connecting again.', {
            retryable: true,
            retryAfter: retryAfterOf(ending.retryAfter, Date.now()),
          })
        : new BlazeauthError(
            'connection_lost',
            `The server answered HTTP ${ending.status} instead of opening a WebSocket. Check the URL and headers.`,
            { retryable: isRetryableStatus(ending.status) },
          );
    case 'broken':
      return new BlazeauthError(
        'connection_lost',
        `The connection failed${detailOf(ending.cause)}. Check the network and the URL, then connect again.`,
        { retryable: true, cause: ending.cause },
      );
    case 'untrusted':
      return new BlazeauthError(
        'connection_lost',
        `The server is not trusted${detailOf(ending.cause)}. Check the URL and the tls option.`,
        { cause: ending.cause },
      );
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
