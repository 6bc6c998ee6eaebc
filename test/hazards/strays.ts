import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { defer } from '../support/harness.js';

/** Collects uncaught exceptions and unhandled rejections. The function that it returns asserts that there were none. */
export function watchForStrays() {
  const strays: unknown[] = [];
  const collect = (error: unknown) => void strays.push(error);
  process.on('uncaughtException', collect).on('unhandledRejection', collect);
  defer(() => process.off('uncaughtException', collect).off('unhandledRejection', collect));
  return async () => {
    await setImmediate();
    assert.equal(strays, []);
  };
}
