import { fromTransition } from 'xstate';
import { getShortestPaths } from 'xstate/graph';

/** A state space to search, whose edges are named moves. */
export interface Space<State> {
  readonly start: State;
  /** States with the same key are explored once, so they must allow the same moves. */
  key(state: State): string;
  moves(state: State): readonly string[];
  after(state: State, move: string): State;
  /** What the move that led from `before` to `state` is an example of. */
  goals(before: State, move: string, state: State): readonly string[];
}

interface Visit<State> {
  readonly state: State;
  readonly key: string;
}

/** The shortest list of moves to each goal that can be met, shortest first. */
export function pathsToGoals<State>(space: Space<State>): Map<string, string[]> {
  const visit = (state: State): Visit<State> => ({ state, key: space.key(state) });
  // The search is breadth first, so the first edge to meet a goal ends a shortest path to it.
  const firstEdges = new Map<string, { readonly from: string; readonly move: string }>();
  const logic = fromTransition((from: Visit<State>, { type: move }) => {
    const state = space.after(from.state, move);
    for (const goal of space.goals(from.state, move, state)) {
      if (!firstEdges.has(goal)) firstEdges.set(goal, { from: from.key, move });
    }
    return visit(state);
  }, visit(space.start));
  const shortest = getShortestPaths(logic, {
    events: ({ context }) => space.moves(context.state).map((type) => ({ type })),
    serializeState: ({ context }) => `at ${context.key}`,
    serializeEvent: ({ type }) => type,
  });
  const stepsTo = new Map(shortest.map(({ state, steps }) => [state.context.key, steps.slice(1)]));
  const movesTo = (key: string): string[] => (stepsTo.get(key) ?? []).map(({ event }) => event.type);
  return new Map([...firstEdges].map(([goal, { from, move }]) => [goal, [...movesTo(from), move]]));
}

/** Those of the paths that between them still meet every goal, shortest first. */
export function coveringPaths<State>(space: Space<State>): string[][] {
  const met = new Set<string>();
  const paths: string[][] = [];
  // Longest first, since a long path meets many nearer goals on its way.
  for (const [goal, path] of [...pathsToGoals(space)].reverse()) {
    if (met.has(goal)) continue;
    path.reduce((before, move) => {
      const state = space.after(before, move);
      for (const passed of space.goals(before, move, state)) met.add(passed);
      return state;
    }, space.start);
    paths.push(path);
  }
  return paths.reverse();
}
