import { setImmediate, setTimeout } from 'node:timers/promises';
import { TestClock } from '../../../src/testing/test-clock.js';

/** Turns of the event loop that are tried before any real waiting. */
const QUICK_TURNS = 30;

/** One code covers many ways for a download to fail, so whether to try again is part of its name. */
function nameOf(error) {
  return error?.code === 'download_failed' && !error.retryable
    ? `${error.code} for good`
    : (error?.code ?? error);
}

/** What every scene has: a clock, the calls that have settled, and a way to wait. */
export class Stage {
  clock = new TestClock();
  /** Aborts the latest call. */
  controller;
  settled = [];
  events = [];
  #patience;

  /** `patience` counts waits of a millisecond, not time, so a starved process does not run out of it. */
  constructor(patience = 10_000) {
    this.#patience = patience;
  }

  /** Notes how the promise ends: `ok` with any text that `describe` makes of its result, or the error's code. */
  track(name, promise, describe = () => '') {
    promise.then(
      (result) => this.settled.push(`${name}: ok ${describe(result)}`.trim()),
      (error) => this.settled.push(`${name}: ${nameOf(error)}`),
    );
  }

  /** A signal for a new call. */
  signal() {
    return (this.controller = new AbortController()).signal;
  }

  abort() {
    this.controller.abort('aborted');
  }

  /** Whether the condition came to hold. */
  async waitUntil(condition) {
    for (let turn = 0; turn < QUICK_TURNS + this.#patience; turn++) {
      if (condition()) return true;
      await (turn < QUICK_TURNS ? setImmediate() : setTimeout(1));
    }
    return false;
  }
}
