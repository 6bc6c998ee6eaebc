import { BlazeauthError } from '../../base/blazeauth-error.js';
import { onAbort } from '../../base/on-abort.js';
import { throwIfAborted } from '../../base/throw-if-aborted.js';
import { matches, type Received, type ReceivedMatch } from './entries.js';
import type { EmulatorOperation } from '../wire/wire-numbers.js';

/** How to wait for an entry. */
export interface WaitOptions {
  /** Wait for the nth match. Default 1. */
  readonly count?: number;
  /** Real milliseconds, whatever the emulator's clock; 0 or Infinity waits for ever. Default 10,000. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

interface Waiter {
  offer(entry: Received): void;
  fail(error: unknown): void;
}

function closedError(): BlazeauthError {
  return new BlazeauthError(
    'shutdown',
    'The emulator closed before it received a match. Wait before closing it.',
  );
}

/** The bounded record of what arrived, and those who wait on it. */
export class ReceivedLog {
  readonly entries: Received[] = [];
  readonly runs = new Map<EmulatorOperation, number>();
  readonly #waiters = new Set<Waiter>();
  readonly #limit: number;
  #closed = false;

  constructor(limit: number) {
    this.#limit = limit;
  }

  add(entry: Received): void {
    if (entry.kind === 'packet' && entry.ran) {
      this.runs.set(entry.operation, (this.runs.get(entry.operation) ?? 0) + 1);
    }
    // Dropping a tenth at a time keeps a full log cheap.
    if (this.entries.push(entry) > this.#limit) this.entries.splice(0, Math.ceil(this.entries.length / 10));
    for (const waiter of this.#waiters) waiter.offer(entry);
  }

  wait(match: ReceivedMatch, past: readonly Received[], options: WaitOptions = {}): Promise<Received> {
    const { count = 1, timeout = 10_000, signal } = options;
    return new Promise((resolve, reject) => {
      throwIfAborted(signal);
      let seen = 0;
      let timer: NodeJS.Timeout | undefined;
      const stopWatching = onAbort(signal, () => waiter.fail(signal?.reason));
      const leave = (): void => {
        this.#waiters.delete(waiter);
        clearTimeout(timer);
        stopWatching();
      };
      const waiter: Waiter = {
        offer(entry) {
          try {
            if (!matches(entry, match) || ++seen < count) return;
            leave();
            resolve(entry);
          } catch (error) {
            waiter.fail(error);
          }
        },
        fail(error) {
          leave();
          reject(error);
        },
      };
      this.#waiters.add(waiter);
      if (timeout > 0 && timeout < 2 ** 31) {
        timer = setTimeout(() => waiter.fail(this.#timeoutError(seen, count, timeout)), timeout);
      }
      for (const entry of past) if (this.#waiters.has(waiter)) waiter.offer(entry);
      if (this.#closed) waiter.fail(closedError());
    });
  }

  clear(): void {
    this.entries.length = 0;
    this.runs.clear();
  }

  close(): void {
    this.#closed = true;
    for (const waiter of this.#waiters) waiter.fail(closedError());
  }

  #timeoutError(seen: number, count: number, timeout: number): BlazeauthError {
    const latest = this.entries
      .slice(-8)
      .map((entry) => (entry.kind === 'packet' ? entry.operation : entry.kind));
    return new BlazeauthError(
      'timed_out',
      `The emulator received ${seen} of ${count} matches in ${timeout} ms. Its latest entries: ${latest.join(', ') || 'none'}.`,
    );
  }
}
