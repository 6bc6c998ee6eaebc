import type { SteppedClock } from '../recovery/stepped-clock.js';
import { defer } from '../support/harness.js';

export function replace(object, name, value) {
  const real = object[name];
  object[name] = value;
  defer(() => (object[name] = real));
}

/**
 * Gives this process a calendar that may be wrong, and lets it sleep, while `clock` keeps true time. The monotonic
 * clock and the timers stop in sleep on Linux. On Windows they count it, so overdue timers fire on waking.
 */
export function machineOn(clock: SteppedClock, { wrongBy = 0, countsSleep = false } = {}) {
  let slept = 0;
  const pending = new Set<{ due: number }>();
  replace(Date, 'now', () => clock.now() + wrongBy);
  replace(performance, 'now', () => clock.elapsed - slept);
  return {
    timers: {
      setTimeout(callback, delay) {
        const timer = clock.setTimeout(() => (pending.delete(timer), callback()), delay);
        pending.add(timer);
        return timer;
      },
      clearTimeout: (timer: never) => (pending.delete(timer), clock.clearTimeout(timer)),
    },
    setWrongBy: (amount: number) => (wrongBy = amount),
    sleep(duration: number) {
      clock.sleep(duration);
      if (countsSleep) for (const timer of pending) timer.due -= duration;
      else slept += duration;
    },
  };
}
