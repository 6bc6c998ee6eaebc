import { fromCallback, type EventObject } from 'xstate';
import type { LicensingActorInput } from '../../../machines/licensing/setup.js';
import {
  allowanceEnd,
  isSetBack,
  recheckTime,
  tickInterval,
  type Known,
} from '../../../machines/licensing/standing.js';
import { runtimeOf } from '../runtime.js';

/** Sends `tick` at each moment that may change the answer, and often enough to keep the record up to date. */
export const ticker = fromCallback<EventObject, LicensingActorInput>(({ input, sendBack }) => {
  const runtime = runtimeOf(input);
  const { actor, time, policy } = runtime;
  /** The context's `now`, and when it was set by a clock that nobody can move. */
  let anchor = { now: NaN, elapsed: 0 };
  let cancelTimer = (): void => {};

  function look(isForced?: boolean): void {
    const context = actor.getSnapshot().context as Known;
    const { record } = context;
    if (!record) return;
    if (anchor.now !== context.now) anchor = { now: context.now, elapsed: time.elapsed() };
    const now = time.now();
    const passed = Math.max(0, Math.floor(time.elapsed() - anchor.elapsed));
    const moments = [allowanceEnd(context), recheckTime(context), record.expiresAt ?? 0];
    const due = Math.min(
      Math.min(context.now, record.seenAt) + tickInterval(policy),
      ...moments.filter((moment) => moment > context.now),
    );
    const left = due - Math.max(now, context.now + passed);
    cancelTimer();
    // Timers stand still while a device sleeps, so the calendar is read again and again.
    cancelTimer = time.after(Math.max(1, Math.min(left, time.lookEvery)), () => look());
    if (isForced || left <= 0 || (isSetBack(record, now) && !record.verdict)) {
      sendBack({ type: 'tick', now, passed });
    }
  }

  runtime.look = look;
  const subscription = actor.subscribe({ next: () => look(), error: () => {} });
  look();
  return () => {
    if (runtime.look === look) runtime.look = undefined;
    subscription.unsubscribe();
    cancelTimer();
  };
});
