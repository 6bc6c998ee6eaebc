const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function notify(this: AbortSignal): void {
  for (const watcher of watchers.get(this) ?? []) watcher();
}

/**
 * Runs `watcher` when the signal aborts, and returns a function that stops watching. All watchers share one
 * listener, since Node prints a warning when a signal has more than ten.
 */
export function onAbort(signal: AbortSignal | undefined, watcher: () => void): () => void {
  if (!signal) return () => {};
  const set = watchers.get(signal) ?? new Set();
  if (set.size === 0) signal.addEventListener('abort', notify);
  watchers.set(signal, set.add(watcher));
  return () => {
    if (set.delete(watcher) && set.size === 0) signal.removeEventListener('abort', notify);
  };
}
