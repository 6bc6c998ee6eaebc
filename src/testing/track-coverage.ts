import type { AnyStateMachine, InspectionEvent } from 'xstate';
import { transitionName, transitionsOf } from './transitions-of.js';

export interface Coverage {
  /** Give it to any number of sessions or actors, as their `inspect` option. */
  readonly inspect: (event: InspectionEvent) => void;
  /** The names of the transitions that some actor took. */
  readonly taken: string[];
  /** The names of the rest. */
  readonly missed: string[];
}

/**
 * Counts which transitions of these charts are really taken.
 *
 * ```ts
 * const coverage = trackCoverage([entitlementMachine]);
 * const session = createSession({ ...emulator.options, inspect: coverage.inspect });
 * ```
 */
export function trackCoverage(charts: readonly AnyStateMachine[]): Coverage {
  const declared = charts.flatMap(transitionsOf).map(({ name }) => name);
  const seen = new Set<string>();
  return {
    inspect(event) {
      if (event.type !== '@xstate.microstep') return;
      for (const transition of event._transitions) seen.add(transitionName(transition));
    },
    get taken() {
      return declared.filter((name) => seen.has(name));
    },
    get missed() {
      return declared.filter((name) => !seen.has(name));
    },
  };
}
