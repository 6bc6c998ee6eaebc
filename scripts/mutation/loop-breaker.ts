import type { InspectionEvent } from 'xstate';

// Far more than any path takes; a mutant that gets there is in a loop.
const MAX_MICROSTEPS = 5_000;
const MAX_IN_ONE_STEP = 100;

/**
 * An inspector that fails a chart which loops without ever yielding. A session swallows what its `inspect` option
 * throws, so the count goes straight on each actor system: the session's, and each download's own.
 */
export function createLoopBreaker(): (event: InspectionEvent) => void {
  const systems = new Set<object>();
  let microsteps = 0;
  let inThisStep = 0;
  function count({ type }: InspectionEvent): void {
    if (type === '@xstate.snapshot') inThisStep = 0;
    if (type !== '@xstate.microstep') return;
    if (++microsteps > MAX_MICROSTEPS || ++inThisStep > MAX_IN_ONE_STEP) throw new Error('The chart loops');
  }
  return ({ actorRef: { system } }) => {
    if (!systems.has(system)) system.inspect(count);
    systems.add(system);
  };
}
