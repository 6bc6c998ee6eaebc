import { BlazeauthError } from '../base/blazeauth-error.js';
import type { SocketEnding } from '../transport/contract.js';
import { fragmentsError, linkError, refusalError, violationError } from '../transport/ending-errors.js';

/** What calls fail with once a socket has ended in this way. */
export function toEndingError(ending: SocketEnding): BlazeauthError {
  switch (ending.kind) {
    case 'closed':
      return new BlazeauthError('closed', `The socket has closed with code ${ending.code}. Connect again.`, {
        closeCode: ending.code,
        closeReason: ending.reason,
      });
    case 'refused':
      return refusalError(ending, Date.now(), 'the URL and headers');
    case 'broken':
    case 'untrusted':
      return linkError(ending, 'The connection failed');
    case 'violation':
      return violationError(ending.cause);
    case 'oversized':
      if (ending.maxFragments) return fragmentsError(ending.maxFragments);
      return new BlazeauthError(
        'limit_exceeded',
        'The server sent too large a message. Raise maxMessageBytes.',
      );
  }
}
