import { onAbort } from './on-abort.js';

/** Settles as `work` does, unless the signal aborts first. Without work it waits for the abort. */
export function untilAborted<Result = never>(
  signal: AbortSignal | undefined,
  work?: Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    if (signal?.aborted) abort();
    const stopWatching = onAbort(signal, abort);
    work?.then(resolve, reject).finally(stopWatching);
  });
}
