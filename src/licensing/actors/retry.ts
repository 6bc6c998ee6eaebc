import { fromCallback, type EventObject } from 'xstate';
import { backoff } from '../../../machines/backoff.js';
import type { LicensingActorInput, RetryInput } from '../../../machines/licensing/base.js';
import { runtimeOf } from '../runtime.js';

/**
 * Cuts a wait short when the network returns, the page is shown or the allowance is about to end. Without a link, it
 * also times the wait.
 */
export const retry = fromCallback<EventObject, RetryInput>(({ input, sendBack }) => {
  const { time, policy, platform } = runtimeOf(input);
  const delay = input.attempt ? backoff(policy, input.attempt, Math.random()) : Infinity;
  const left = (input.latest ?? 0) - time.now();
  const cancelTimer = time.after(left > 0 ? Math.min(left, delay) : delay, () => sendBack({ type: 'retry' }));
  const stopWatching = platform.watchWake(() => sendBack({ type: 'wake' }));
  return () => {
    cancelTimer();
    stopWatching();
  };
});

/** A user who comes back to the page may come from the shop. */
export const page = fromCallback<EventObject, LicensingActorInput>(({ input, sendBack }) =>
  runtimeOf(input).platform.watchShown?.(() => sendBack({ type: 'wake' })),
);
