import { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { onAbort } from '../base/on-abort.js';

/** A timer set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export interface WaitOptions {
  /** In milliseconds. 0 or `Infinity` waits for ever. */
  readonly timeout?: number | undefined;
  /** Aborting rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

export interface Waiter<Value> {
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/**
 * Runs `start` and waits until it settles its waiter. If the timeout or the signal comes first, the function that
 * `start` returned undoes it. `goal` completes the sentence "Timed out waiting for".
 */
export function wait<Value>(
  goal: string,
  { timeout = 0, signal }: WaitOptions,
  start: (waiter: Waiter<Value>) => () => void,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    if (typeof timeout !== 'number' || !(timeout >= 0)) {
      throw invalidArgument('timeout must be a number of milliseconds, 0 or more.');
    }
    if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
      throw invalidArgument('signal must be an AbortSignal.');
    }
    signal?.throwIfAborted();

    function settle<Outcome>(how: (outcome: Outcome) => void, outcome: Outcome): void {
      clearTimeout(timer);
      stopWatching();
      how(outcome);
    }

    function giveUp(error: unknown): void {
      settle(reject, error);
      undo();
    }

    function onTimeout(): void {
      const message = `Timed out waiting for ${goal} after ${timeout} ms. Check the server, or raise timeout.`;
      giveUp(new BlazeauthError('timed_out', message, { retryable: true }));
    }

    const timer = timeout > 0 && timeout <= LONGEST_TIMER ? setTimeout(onTimeout, timeout) : undefined;
    const stopWatching = onAbort(signal, () => giveUp(signal?.reason));
    const undo = start({
      resolve: (value) => settle(resolve, value),
      reject: (error) => settle(reject, error),
    });
  });
}
