import type { Fault } from '../../machines/fault.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { problemKindOf } from '../protocol/meanings.js';
import type { Call } from './call.js';
import { errorOf } from './error-of.js';

/** `outage` is why the link is down, if it is. */
export function timeoutError({ spec, state }: Call, outage: Fault | null): BlazeauthError {
  const { name, operation } = spec.request;
  const wasSent = state.name !== 'queued';
  const cause = wasSent ? 'The server did not answer' : 'The session was not ready to send';
  const remedy =
    wasSent && !operation.repeatable ? 'It may have run all the same' : 'Try again, or allow more time';
  return new BlazeauthError('timed_out', `${cause} ${name} within ${spec.timeout} ms. ${remedy}.`, {
    retryable: true,
    // The engine's own timeouts become the next outage, and would chain without end.
    ...(outage &&
      !spec.isOwn && { cause: errorOf(outage), retryAfter: outage.retryAfter, kind: problemKindOf(outage) }),
  });
}

export function unknownOutcomeError({ spec }: Call, cause: Fault | null): BlazeauthError {
  const message = `The connection was lost before ${spec.request.name} was answered, so it may or may not have run. Check before repeating it.`;
  return new BlazeauthError('connection_lost', message, { retryable: true, cause: cause ?? undefined });
}

export function queueFullError(limit: number): BlazeauthError {
  const message = `${limit} calls are already waiting to be sent. Make fewer at a time, or raise limits.maxQueuedRequests.`;
  return new BlazeauthError('limit_exceeded', message, { retryable: true });
}
