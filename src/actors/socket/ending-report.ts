import { initDeadlineFault } from '../../../machines/fault.js';
import { isFatalClose } from '../../../machines/session/recovery-rules.js';
import type { SessionReport } from '../../../machines/session/events.js';
import { selectState } from '../../../machines/session/selectors.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { INIT_DEADLINE_MISSED, closeError } from '../../protocol/close-codes.js';
import { rateLimitError } from '../../protocol/rate-limit.js';
import type { SocketEnding } from '../../transport/contract.js';
import { fragmentsError, linkError, refusalError, violationError } from '../../transport/ending-errors.js';
import { platform } from '../../transport/platform.js';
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
    case 'oversized': {
      if (ending.maxFragments) return { type: 'link.failed', error: fragmentsError(ending.maxFragments) };
      const message = `The server sent a message of more than ${settings.limits.maxMessageBytes} bytes. Raise limits.maxMessageBytes if that is to be expected.`;
      return { type: 'link.failed', error: new BlazeauthError('limit_exceeded', message) };
    }
  }
  // A browser tells of neither.
  if (platform.rawSockets && ending.kind === 'refused') {
    const error = refusalError(ending, time.now(), 'the endpoint');
    return { type: 'link.lost', error: ending.status === 429 ? rateLimitError(error.retryAfter) : error };
  }
  if (platform.rawSockets && ending.kind === 'violation') {
    return { type: 'link.failed', error: violationError(ending.cause) };
  }
  const what = wasOpen ? 'The connection broke' : 'The server could not be reached';
  return { type: 'link.lost', error: linkError(ending, what) };
}
