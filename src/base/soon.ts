/**
 * Runs `task` once the present code has finished. Fake timers, such as Jest's, hold back `queueMicrotask` and
 * `process.nextTick`, but not a promise.
 */
export function soon(task: () => void): void {
  void Promise.resolve().then(task);
}
