/** Listens to the page or the worker. Returns a function that stops. */
export function listen(types: readonly string[], listener: (event: Event) => void): () => void {
  for (const type of types) globalThis.addEventListener?.(type, listener);
  return () => types.forEach((type) => globalThis.removeEventListener?.(type, listener));
}
