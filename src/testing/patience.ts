import { setTimeout as pause } from 'node:timers/promises';

const POLL = 2;
// Time for a few renders.
const SHORTEST_WAIT = 30;

/** Retries checks. A check that will never pass costs its whole wait, so each failure shortens the later waits. */
export class Patience {
  #share = 1;
  /** The longest that any check has needed before it passed. */
  #slowest = 0;

  async until(check: () => unknown, timeout: number): Promise<void> {
    const limit = Math.min(timeout, Math.max(timeout * this.#share, SHORTEST_WAIT, 3 * this.#slowest));
    // Counting the pauses, not timing them, keeps a busy machine or a runner's fake Date from cutting the wait short.
    for (let waited = 0; ; waited += POLL) {
      const start = performance.now();
      try {
        await check();
        this.#slowest = Math.max(this.#slowest, waited);
        return;
      } catch (error) {
        // A check may do some waiting of its own.
        waited += performance.now() - start;
        if (waited >= limit) {
          this.#share /= 4;
          throw error;
        }
      }
      await pause(POLL);
    }
  }
}

/** The app's failures leave the client all of its time, which it needs for real sockets. */
export interface Waits {
  readonly app: Patience;
  readonly client: Patience;
}

export type WaitsOf = (path: object) => Waits;

/** The waits for one list of paths. A path that runs again has another app or is a retry, so they start afresh. */
export function shareWaits(): WaitsOf {
  const ran = new Set<object>();
  let waits: Waits | undefined;
  return (path) => {
    if (!waits || ran.has(path)) {
      waits = { app: new Patience(), client: new Patience() };
      ran.clear();
    }
    ran.add(path);
    return waits;
  };
}
