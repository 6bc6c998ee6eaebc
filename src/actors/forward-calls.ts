import { fromCallback } from 'xstate';
import { shutdownFault, type Fault } from '../../machines/fault.js';
import { Sealed } from '../../machines/sealed.js';
import type { ActorInput } from '../../machines/session/base.js';
import type { CallEvent, CallOutcome, DispatchEvent } from '../../machines/session/events.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { FILE_OPERATIONS, operations, type OperationName } from '../protocol/operations.js';
import { errorOf } from '../calls/error-of.js';
import type { CallOptions } from '../calls/call-options.js';
import { placeCall } from '../calls/place-call.js';
import { runtimeOf, type Runtime } from '../calls/runtime.js';

/** Gives the dispatcher the session chart's word, and the calls that arrive as events. */
export const forwardCalls = fromCallback<DispatchEvent, ActorInput>(({ input, receive }) => {
  const runtime = runtimeOf(input);
  const { dispatcher } = runtime;
  const end = (fault: Fault): void => dispatcher.end(errorOf(fault));
  receive((event) => {
    if (event.type === 'call') placeEvent(runtime, event);
    else if (event.type === 'review') dispatcher.review();
    else if (event.type === 'session.inherited') dispatcher.avoidUsedIds();
    else if (event.type === 'session.replaced') dispatcher.replaceSession();
    else end(event.error);
  });
  return () => end(shutdownFault);
});

function placeEvent(runtime: Runtime, { operation, ref, args, options }: CallEvent): void {
  const settle = (outcome: CallOutcome): void => runtime.session.send({ type: 'call.settled', outcome });
  const resolve = (result: unknown): void =>
    settle({ type: 'call.resolved', operation, ref, result: new Sealed(result) });
  const reject = (cause: unknown): void => {
    const aborted = { code: 'aborted', message: `${operation} was aborted by its signal.`, retryable: false };
    settle({
      type: 'call.rejected',
      operation,
      ref,
      error: cause instanceof BlazeauthError ? cause : aborted,
    });
  };
  if (!Object.hasOwn(operations, operation) || !(args instanceof Sealed)) {
    return reject(
      invalidArgument('This call event names no operation or is not sealed. Make it with callEvent().'),
    );
  }
  if (FILE_OPERATIONS.some((name) => name === operation)) {
    return reject(invalidArgument('A file takes more than one call. Use sessionOf(actor).download().'));
  }
  placeCall(
    runtime,
    operation as OperationName,
    args.reveal(),
    options?.reveal() as CallOptions,
    resolve,
    reject,
  );
}
