import { fromCallback, type EventObject } from 'xstate';
import type { LicensingActorInput } from '../../../machines/licensing/setup.js';
import { platform } from '../platform.js';
import { runtimeOf } from '../runtime.js';

/** Says when to ask again: after a wait that doubles, or when the network returns or the page is shown. */
export const retry = fromCallback<EventObject, LicensingActorInput>(({ input, sendBack }) => {
  const { actor, time, policy } = runtimeOf(input);
  const { attempt, error, now } = actor.getSnapshot().context;
  // Chance spreads out the devices that lost the server together.
  const backoff = Math.max(1, policy.minDelay) * 2 ** (attempt - 1) * (1 + Math.random() / 2);
  const delay = Math.max(Math.min(backoff, policy.maxDelay), error?.retryAfter ?? 0);
  const cancelTimer = time.after(delay, () => sendBack({ type: 'retry' }));
  // The timer may stand still while the device sleeps, but the chart hears of the calendar on waking.
  const due = Math.max(time.now(), now) + delay;
  const subscription = actor.subscribe({
    next: ({ context }) => context.now > due && sendBack({ type: 'retry' }),
    error: () => {},
  });
  const stopWatching = platform.watchWake(() => sendBack({ type: 'wake' }));
  return () => {
    cancelTimer();
    subscription.unsubscribe();
    stopWatching();
  };
});
