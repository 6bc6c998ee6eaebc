import { mustBe } from '../base/invalid-argument.js';

/** The last argument of every network method. */
export interface CallOptions {
  /** Aborting rejects the call with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** In milliseconds, in place of the session's. 0 or `Infinity` waits for ever. */
  readonly timeout?: number | undefined;
}

/** Checks the options, and gives the call's timeout with "for ever" as `Infinity`. */
export function timeoutOf(options: CallOptions | undefined, fallback: number): number {
  if (options == null) return fallback;
  const { signal, timeout } = options;
  if (typeof options !== 'object') throw mustBe('The last argument', '{ signal, timeout }', options);
  if (signal != null && typeof signal.addEventListener !== 'function') {
    throw mustBe('signal', 'an AbortSignal', signal);
  }
  if (timeout === undefined) return fallback;
  if (typeof timeout !== 'number' || !(timeout >= 0))
    throw mustBe('timeout', 'milliseconds, 0 or more', timeout);
  return timeout || Infinity;
}
