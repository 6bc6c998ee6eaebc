import { Sealed } from '../machines/sealed.js';
import type { CallEvent, CallOutcome } from '../machines/session-events.js';
import type { CallOptions } from './actors/call-options.js';
import type { ArgumentsOf, OperationName, ResultOf } from './protocol/operations.js';

/** The operations that one request settles. Files take several: use `sessionOf(actor).download`. */
export type CallName = Exclude<OperationName, 'download' | 'stopTransfer' | 'resumeTransfer'>;

/**
 * The event that asks a session actor for an operation. Its arguments are sealed, so no inspector sees them.
 *
 * ```ts
 * actor.send(callEvent('getVariable', ['motd'], { ref: 'greeting' }));
 * ```
 */
export function callEvent<Name extends CallName>(
  operation: Name,
  args: ArgumentsOf<Name>,
  { ref, ...options }: CallOptions & { readonly ref?: string | undefined } = {},
): CallEvent {
  return { type: 'call', operation, args: new Sealed(args ?? []), options: new Sealed(options), ref };
}

/** Narrows a notice to the success of one operation, and so types its `result`. */
export function isResultOf<Name extends CallName>(
  notice: { readonly type: string },
  operation: Name,
): notice is Omit<Extract<CallOutcome, { type: 'call.resolved' }>, 'result'> & {
  readonly result: Sealed<ResultOf<Name>>;
} {
  return notice.type === 'call.resolved' && (notice as CallOutcome).operation === operation;
}
