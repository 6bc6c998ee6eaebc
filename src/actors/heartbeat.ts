import { fromCallback, type EventObject } from 'xstate';
import type { ActorInput } from '../../machines/session/base.js';
import { spreadWithin } from '../../machines/spread.js';
import { JUMP_PATIENCE } from '../calls/calendar.js';
import { createRequest } from '../protocol/request.js';
import { createOwnCalls } from './own-call.js';
import { probeLink } from './probe-link.js';
import { runtimeOf } from '../calls/runtime.js';

/**
 * Finds half-open links. Any incoming frame shows life, so it pings only a link that has fallen silent. A jump of the
 * calendar puts both the link and the entitlement in doubt, even with the heartbeat off.
 */
export const heartbeat = fromCallback<EventObject, ActorInput>(({ input }) => {
  const runtime = runtimeOf(input);
  const { calendar, dispatcher, session, settings, time } = runtime;
  const { link } = dispatcher;
  if (!link) return undefined;
  const { interval = Infinity, timeout = Infinity } = settings.heartbeat || {};
  const calls = createOwnCalls(runtime);
  /** Undefined while a ping is out. */
  let cancelTimer: (() => void) | undefined;

  const silence = (): number => (dispatcher.backpressure.isPaused ? 0 : time.elapsed() - link.heardAt);

  const rest = (allowed = spreadWithin(interval, Math.random()), left = allowed): void => {
    cancelTimer?.();
    cancelTimer = time.after(left, () => check(allowed));
  };

  /** Pings if the link has been silent for as long as is allowed, and otherwise waits for that. */
  const check = (allowed: number): void => {
    const left = allowed - silence();
    if (left > 0) rest(allowed, left);
    else probe(timeout);
  };

  const probe = (patience: number): void => {
    cancelTimer?.();
    cancelTimer = undefined;
    probeLink(runtime, calls, createRequest(settings, 'ping', []), patience, (error) => {
      if (error?.code === 'timed_out') check(spreadWithin(interval, Math.random()));
      else rest();
    });
  };

  rest();
  const stopWatching = calendar.watch((hasJumped) => {
    // A clock that was given to us has one reading only, and shows a sleep as a long silence.
    if (cancelTimer && (hasJumped || silence() > interval + time.lookEvery))
      probe(Math.min(timeout, JUMP_PATIENCE));
    if (hasJumped) session.send({ type: 'question.due' });
  });
  return () => {
    cancelTimer?.();
    stopWatching();
    calls.dispose();
  };
});
