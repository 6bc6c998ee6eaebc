/** Listens to the page or the worker, also for events that do not bubble. Returns a function that stops. */
export function listen(types: readonly string[], listener: (event: Event) => void): () => void {
  for (const type of types) globalThis.addEventListener?.(type, listener, true);
  return () => types.forEach((type) => globalThis.removeEventListener?.(type, listener, true));
}
