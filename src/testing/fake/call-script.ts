import { BlazeauthError } from '../../base/blazeauth-error.js';
import { invalidArgument, mustBe } from '../../base/invalid-argument.js';
import { onAbort } from '../../base/on-abort.js';
import { timeoutOf, type CallOptions } from '../../calls/call-options.js';
import type { StatusName } from '../../protocol/statuses.js';

const METHODS = ['activate', 'signUp', 'redeem', 'refresh', 'signOut', 'getVariable', 'getFile'] as const;

/** The methods of a licensing that return a promise. */
export type FakeMethod = (typeof METHODS)[number];

export interface FakeCall {
  readonly method: FakeMethod;
  readonly args: readonly unknown[];
}

/** How a test watches and steers the calls of a fake licensing. */
export interface CallScript {
  /** Every call so far, oldest first. Passwords are kept, so use made-up ones. */
  readonly calls: readonly FakeCall[];
  /** Makes the method reject with this error, or as the server does with this status. Returns a function that ends that. */
  refuse(method: FakeMethod, refusal: StatusName | Error): () => void;
  /** Keeps the method's calls pending. Returns a function that lets them go on. */
  delay(method: FakeMethod): () => void;
}

/** Records a call, whose second argument is its options, and then delays it, refuses it or runs `work`. */
type RunCall = <Result>(method: FakeMethod, args: readonly unknown[], work: () => Result) => Promise<Result>;

export function refusalOf(method: FakeMethod, statusName: StatusName): BlazeauthError {
  return new BlazeauthError('status', `The fake licensing refused ${method}: ${statusName}.`, { statusName });
}

/** Puts a rule in force, in place of the method's earlier one, and returns the function that lifts it. */
function impose<Rule>(rules: Map<FakeMethod, Rule>, method: FakeMethod, rule: Rule): () => void {
  if (!METHODS.includes(method)) throw invalidArgument(`The method must be one of ${METHODS.join(', ')}.`);
  rules.set(method, rule);
  return () => void (rules.get(method) === rule && rules.delete(method));
}

export function createCallScript(): { script: CallScript; run: RunCall } {
  const calls: FakeCall[] = [];
  const refusals = new Map<FakeMethod, Error>();
  const delays = new Map<FakeMethod, Promise<void>>();

  const script: CallScript = {
    calls,
    refuse(method, refusal) {
      if (!refusal) throw mustBe('The refusal', "an error or a status's name", refusal);
      return impose(refusals, method, typeof refusal === 'string' ? refusalOf(method, refusal) : refusal);
    },
    delay(method) {
      let release: () => void;
      const lift = impose(delays, method, new Promise((resolve) => (release = resolve)));
      return () => {
        lift();
        release();
      };
    },
  };

  const run: RunCall = async (method, args, work) => {
    // A wrapper such as `useLicensing` passes on the options that its own caller left out.
    calls.push({ method, args: args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1) });
    const options = args[1] as CallOptions | undefined;
    timeoutOf(options, 0);
    const signal = options?.signal;
    // `untilAborted` shares a built file with the real licensing, which a preview should not have to load.
    await new Promise<void>((resolve) => {
      const stopWatching = onAbort(signal, resolve);
      void Promise.resolve(signal?.aborted || delays.get(method)).then(() => resolve(stopWatching()));
    });
    if (signal?.aborted) throw signal.reason;
    if (refusals.has(method)) throw refusals.get(method);
    return work();
  };
  return { script, run };
}
