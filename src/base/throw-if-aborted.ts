/** The signal's own method of this name is missing under Jest 29's jsdom. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason;
}
