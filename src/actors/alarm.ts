import { fromCallback, type EventObject } from 'xstate';
import type { AlarmInput } from '../../machines/entitlement/setup.js';
import { runtimeOf } from '../calls/runtime.js';

// Timers stand still while a device sleeps, so the calendar is read again this often.
const LOOK_EVERY = 5_000;

/** Sends the entitlement chart an event at a moment of the calendar. */
export const alarm = fromCallback<EventObject, AlarmInput>(({ input, sendBack }) => {
  const { time } = runtimeOf(input);
  const at = 'at' in input.when ? input.when.at : time.now() + input.when.after;
  if (at === null) return undefined;
  // Setting the calendar back must not buy time, so the duration is watched too.
  const due = time.elapsed() + at - time.now();
  let cancelTimer = (): void => {};
  const look = (): void => {
    const left = Math.min(at - time.now(), due - time.elapsed());
    if (left > 0) cancelTimer = time.after(Math.min(left, LOOK_EVERY), look);
    else sendBack({ type: input.event });
  };
  look();
  return () => cancelTimer();
});
