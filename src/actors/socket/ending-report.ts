import { initDeadlineFault } from '../../../machines/fault.js';
import { isFatalClose } from '../../../machines/session/recovery-rules.js';
import type { SessionReport } from '../../../machines/session/events.js';
import { selectState } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { INIT_DEADLINE_MISSED, closeError } from '../../protocol/close-codes.js';
import { isRetryableStatus } from '../../protocol/is-retryable-status.js';
import { rateLimitError, retryAfterOf } from '../../protocol/rate-limit.js';
import type { SocketEnding } from '../../transport/contract.js';
import { detailOf } from '../../transport/failure.js';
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
      if (status === 429)
        return { type: 'link.lost', error: rateLimitError(retryAfterOf(ending.retryAfter, time.now())) };
      const retryable = isRetryableStatus(status);
      const remedy = retryable ? 'Try again later' : 'Check the endpoint, and that no proxy is in the way';
      return lost(`The server answered the WebSocket handshake with HTTP ${status}. ${remedy}.`, retryable);
    }
    case 'broken': {
      const what = wasOpen ? 'The connection broke' : 'The server could not be reached';
      return lost(
        `${what}${detailOf(ending.cause)}. Check the network and connect again.`,
        true,
        ending.cause,
      );
    }
    case 'untrusted':
      return lost(
        `The server is not trusted${detailOf(ending.cause)}. Check the tls option.`,
        false,
        ending.cause,
      );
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

function lost(
  message: string,
  retryable: boolean,
  cause?: Error,
): { type: 'link.lost'; error: BlazeauthError } {
  return { type: 'link.lost', error: new BlazeauthError('connection_lost', message, { retryable, cause }) };
}
