type Watcher<Event> = ((event: Event) => void) | { next?: ((event: Event) => void) | undefined };

/** XState runs an inspector in mid-step, where a throw would wreck the actor that it only meant to watch. */
export function harmless<Event>(inspector: Watcher<Event>): (event: Event) => void {
  return (event) => {
    try {
      if (typeof inspector === 'function') inspector(event);
      else inspector.next?.(event);
    } catch {
      // Reporting it would be one more event for the inspector to throw on.
    }
  };
}
