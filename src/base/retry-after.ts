/**
 * The longest wait that a server can impose, which is three times the service's documented block. A wrong header
 * from any gateway on the way must not keep a user out for a day.
 */
export const MAX_RETRY_AFTER = 900_000;

/** A wait that a server named, in milliseconds, as far as the client obeys it. Undefined if it is no duration. */
export function cappedWait(wait: number, cap = MAX_RETRY_AFTER): number | undefined {
  return wait >= 0 && wait < Infinity ? Math.min(wait, cap) : undefined;
}
