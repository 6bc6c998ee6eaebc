import { initDeadlineFault } from '../../../machines/fault.js';
import { isFatalClose } from '../../../machines/session/recovery-rules.js';
import type { SessionReport } from '../../../machines/session/events.js';
import { selectState } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { isOutage, isRetryableStatus, retryAfterOf } from '../../base/http-status.js';
import { INIT_DEADLINE_MISSED, closeError } from '../../protocol/close-codes.js';
import { rateLimitError } from '../../protocol/rate-limit.js';
import type { SocketEnding } from '../../transport/contract.js';
import { detailOf, linkError } from '../../transport/failure.js';
import type { Runtime } from '../../calls/runtime.js';

/** Puts the end of a socket into the session chart's terms. */
export function reportOf(
  ending: SocketEnding,
  wasOpen: boolean,
  { session, secrets, settings, time }: Runtime,
): SessionReport & { readonly error: BlazeauthError } {
  switch (ending.kind) {
    case 'closed': {
      const { code: closeCode } = ending;
      const closeReason = secrets.scrub(ending.reason);
      // The server's timer starts a moment before ours, so it usually wins the race to the same deadline.
      if (closeCode === INIT_DEADLINE_MISSED && selectState(session.getSnapshot()) === 'awaitingInit') {
        const details = { closeCode, closeReason, retryable: true };
        return {
          type: 'socket.closed',
          error: new BlazeauthError('timed_out', initDeadlineFault.message, details),
        };
      }
      return { type: 'socket.closed', error: closeError(closeCode, closeReason, !isFatalClose(closeCode)) };
    }
    case 'refused': {
      const { status } = ending;
      const retryAfter = retryAfterOf(ending.retryAfter, time.now(), ending.date);
      if (status === 429) return { type: 'link.lost', error: rateLimitError(retryAfter) };
      const retryable = isRetryableStatus(status);
      const remedy = isOutage(status)
        ? 'Try again later'
        : 'Check the endpoint, and that no portal or proxy is in the way';
      const message = `The server answered the WebSocket handshake with HTTP ${status}. ${remedy}.`;
      return {
        type: 'link.lost',
        error: new BlazeauthError('connection_lost', message, { retryable, retryAfter }),
      };
    }
    case 'broken':
    case 'untrusted':
      return {
        type: 'link.lost',
        error: linkError(ending, wasOpen ? 'The connection broke' : 'The server could not be reached'),
      };
    case 'violation': {
      const message = `The server broke the WebSocket protocol${detailOf(ending.cause)}. Check the endpoint.`;
      return {
        type: 'link.failed',
        error: new BlazeauthError('protocol_error', message, { cause: ending.cause }),
      };
    }
    case 'oversized': {
      const message = `The server sent a message of more than ${settings.limits.maxMessageBytes} bytes. Raise limits.maxMessageBytes if that is to be expected.`;
      return { type: 'link.failed', error: new BlazeauthError('limit_exceeded', message) };
    }
  }
}
