import { Sealed } from '../../machines/sealed.js';
import type { CallEvent, CallOutcome, SessionCommand } from '../../machines/session/events.js';
import type { CallOptions } from '../calls/call-options.js';
import type { ArgumentsOf, FILE_OPERATIONS, OperationName, ResultOf } from '../protocol/operations.js';
import { signInCalls, type SignIn } from '../calls/sign-in.js';

/** The operations that one request settles. Files take several: use `sessionOf(actor).download`. */
export type CallName = Exclude<OperationName, (typeof FILE_OPERATIONS)[number]>;

type EventOptions = CallOptions & { readonly ref?: string | undefined };

/**
 * The event that asks a session actor for an operation. Its arguments are sealed, so no inspector sees them.
 *
 * ```ts
 * actor.send(callEvent('getVariable', ['motd'], { ref: 'greeting' }));
 * ```
 */
export function callEvent<Name extends CallName>(
  operation: Name,
  ...[args, { ref, ...options } = {}]: [] extends ArgumentsOf<Name>
    ? [args?: ArgumentsOf<Name>, options?: EventOptions]
    : [args: ArgumentsOf<Name>, options?: EventOptions]
): CallEvent {
  return { type: 'call', operation, args: new Sealed(args ?? []), options: new Sealed(options), ref };
}

/** The events that do what `openSession` does. Send them in order; a refusal comes back as `call.rejected`. */
export function signInEvents(signIn: SignIn): SessionCommand[] {
  const calls = signInCalls(signIn, (name, args) => callEvent(name as CallName, args as never));
  return [{ type: 'connect' }, ...Object.values(calls).filter((call) => call !== undefined)];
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
