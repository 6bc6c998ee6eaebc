import { fromCallback, type EventObject } from 'xstate';
import type { AlarmInput } from '../../machines/entitlement/setup.js';
import { JUMP_PATIENCE } from '../calls/calendar.js';
import { runtimeOf } from '../calls/runtime.js';

// The server counts in whole seconds, so it may take this much longer to agree that a moment has come.
const ROUNDING = 1_000;

/** Sends the entitlement chart an event at a moment of the calendar. */
export const alarm = fromCallback<EventObject, AlarmInput>(({ input, sendBack }) => {
  const { calendar, dispatcher, session, time } = runtimeOf(input);
  const at = 'at' in input.when ? input.when.at : time.now() + input.when.after;
  if (at === null) return undefined;
  // Setting the calendar back must not buy time, so the duration is watched too.
  let due = time.elapsed() + at - time.now();
  let cancelTimer = (): void => {};

  const look = (): void => {
    cancelTimer();
    let left = at - time.now();
    if (left <= 0 && dispatcher.link) {
      // Only the calendar says so, and it may just have been put right. The server is being asked.
      due = Math.min(due, time.elapsed() + JUMP_PATIENCE);
      left = Infinity;
    }
    left = Math.min(left, due - time.elapsed());
    if (left > 0) return void (cancelTimer = time.after(left, look));
    stopWatching();
    sendBack({ type: input.event });
  };
  const stopWatching = calendar.watch(look);

  // An expiry that the server gave as a date comes that much sooner by the calendar as it stood before.
  const earlier = calendar.setBack && input.event === 'alarm.expiry' ? at - time.now() - calendar.setBack : 0;
  const cancelQuestion = time.after(earlier > 0 ? earlier + ROUNDING : Infinity, () =>
    session.send({ type: 'question.due' }),
  );

  look();
  return () => {
    cancelTimer();
    cancelQuestion();
    stopWatching();
  };
});
