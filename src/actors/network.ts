import { fromCallback, type EventObject } from 'xstate';
import type { ActorInput } from '../../machines/session/base.js';
import { runtimeOf } from '../calls/runtime.js';
import { platform } from '../transport/platform.js';

/** Tells the chart when the device is back online, or has woken and so may be. */
export const network = fromCallback<EventObject, ActorInput>(({ input, sendBack }) => {
  const notify = (): void => sendBack({ type: 'network.online' });
  const stopListening = platform.watchOnline(notify);
  const stopWatching = runtimeOf(input).calendar.watch((hasJumped) => hasJumped && notify());
  return () => {
    stopListening();
    stopWatching();
  };
});
