import { fromCallback } from 'xstate';
import type { TickerEvent, TickerInput } from '../../../machines/licensing/base.js';
import { isTickDue, type Schedule } from '../../../machines/licensing/standing.js';
import { runtimeOf } from '../runtime.js';

/** Sends `tick` when the chart's schedule asks for one. */
export const ticker = fromCallback<TickerEvent, TickerInput>(({ input, receive, sendBack }) => {
  const { time } = runtimeOf(input);
  let schedule = input.schedule as Schedule;
  /** When the schedule's `now` was true, by a clock that nobody can set. */
  let countedFrom = time.elapsed();
  let cancelTimer = (): void => {};

  function checkDeadlines(isForced?: boolean): void {
    const now = time.now();
    const passed = Math.max(0, Math.floor(time.elapsed() - countedFrom));
    const left = schedule.due - Math.max(now, schedule.now + passed);
    cancelTimer();
    // Timers stand still while a device sleeps, so the calendar is read again and again.
    cancelTimer = time.after(Math.max(1, Math.min(left, time.lookEvery)), () => checkDeadlines());
    if (!isForced && left > 0 && !isTickDue(schedule, now)) return;
    countedFrom += passed;
    sendBack({ type: 'tick', now, passed });
  }

  receive((event) => {
    if (event.type === 'checkDeadlines') return checkDeadlines(event.isForced);
    if (event.schedule.now !== schedule.now) countedFrom = time.elapsed();
    schedule = event.schedule;
    checkDeadlines();
  });
  checkDeadlines();
  return () => cancelTimer();
});
