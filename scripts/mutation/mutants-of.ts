import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { getStateNodes } from 'xstate/graph';
import { stateName, transitionsOf } from '../../src/testing/transitions-of.js';

export interface Mutant {
  readonly chart: AnyStateMachine;
  readonly transition: string;
  /** `removed`, or `to <state>`. */
  readonly change: string;
  /** A copy of the chart's configuration, with that one change. */
  readonly config: object;
}

/** For each transition, one mutant without it and one for each other leaf state of its region. */
export function mutantsOf(chart: AnyStateMachine): Mutant[] {
  const leaves = getStateNodes(chart.root).filter(isLeaf);
  return transitionsOf(chart).flatMap(({ name, definition }) => {
    const mutant = (change: string, edit: (branch: object) => object[]): Mutant => ({
      chart,
      transition: name,
      change,
      config: editState(chart.config, definition.source.path, (state) => editBranch(state, definition, edit)),
    });
    const [target] = definition.target ?? [];
    const present = target ? firstLeafOf(target) : definition.source;
    const retargeted = leaves
      .filter((leaf) => leaf !== present && regionOf(leaf) === regionOf(present))
      .map((leaf) => mutant(`to ${stateName(leaf)}`, (branch) => [{ ...branch, target: `#${leaf.id}` }]));
    return [mutant('removed', () => []), ...retargeted];
  });
}

function isLeaf(state: AnyStateNode): boolean {
  return Object.keys(state.states).length === 0;
}

/** The nearest child of a parallel state, or else the root. */
function regionOf(state: AnyStateNode): AnyStateNode {
  return !state.parent || state.parent.type === 'parallel' ? state : regionOf(state.parent);
}

function firstLeafOf(state: AnyStateNode): AnyStateNode {
  // A parallel state has no one first leaf, so it stands for itself.
  return isLeaf(state) || state.type === 'parallel' ? state : firstLeafOf(state.initial.target[0]);
}

/** Copies along the path, since states share parts of their configuration. */
function editState(state, [key, ...rest]: string[], edit: (state: object) => object): object {
  if (key === undefined) return edit(state);
  return { ...state, states: { ...state.states, [key]: editState(state.states[key], rest, edit) } };
}

function editBranch(state, definition: AnyTransitionDefinition, edit: (branch: object) => object[]): object {
  const { source, eventType, delay } = definition;
  const index = (source.transitions.get(eventType) ?? source.always).indexOf(definition);
  const edited = (branches: unknown): object[] =>
    [branches]
      .flat()
      .map((branch) => (typeof branch === 'string' ? { target: branch } : branch))
      .flatMap((branch, at) => (at === index ? edit(branch) : [branch]));

  if (eventType === '') return { ...state, always: edited(state.always) };
  if (delay !== undefined)
    return { ...state, after: { ...state.after, [delay]: edited(state.after[delay]) } };
  const [, outcome, id] = /^xstate\.(done|error)\.actor\.(.+)/.exec(eventType) ?? [];
  if (!outcome) return { ...state, on: { ...state.on, [eventType]: edited(state.on[eventType]) } };
  const key = outcome === 'done' ? 'onDone' : 'onError';
  const invoke = [state.invoke].flat().map((it) => (it.id === id ? { ...it, [key]: edited(it[key]) } : it));
  return { ...state, invoke };
}
