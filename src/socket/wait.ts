import { BlazeauthError } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';
import { timeoutOf } from '../calls/call-options.js';
import { createTime } from '../calls/clock.js';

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
  options: WaitOptions | undefined,
  start: (waiter: Waiter<Value>) => () => void,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timeout = timeoutOf(options, Infinity);
    const signal = options?.signal;
    if (signal?.aborted) throw signal.reason;

    function settle<Outcome>(how: (outcome: Outcome) => void, outcome: Outcome): void {
      cancelTimer();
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

    const cancelTimer = createTime().after(timeout, onTimeout);
    const stopWatching = onAbort(signal, () => giveUp(signal?.reason));
    const undo = start({
      resolve: (value) => settle(resolve, value),
      reject: (error) => settle(reject, error),
    });
  });
}
