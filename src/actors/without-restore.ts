import type { AnyActorLogic } from 'xstate';

/**
 * A persisted snapshot that never went through JSON still holds the runtime of the session that it came from.
 * An actor that is restored from one is denied that runtime, and so fails as it would after JSON.
 */
export function withoutRestore<Logic extends AnyActorLogic>(logic: Logic): Logic {
  return {
    ...logic,
    restoreSnapshot: (snapshot: { input?: object }) => ({
      ...snapshot,
      input: { ...snapshot.input, runtime: null },
    }),
  };
}
