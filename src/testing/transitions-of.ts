import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { getStateNodes } from 'xstate/graph';
import { eventName } from '../inspector/event-name.js';
import { nameOf } from '../inspector/name-of.js';

/** One arrow of a chart. Each guarded branch of an event is a transition of its own. */
export interface ChartTransition {
  /** Such as `session.backingOff: after backoff [canResume]`. A second branch of the same name ends in `#2`. */
  readonly name: string;
  readonly definition: AnyTransitionDefinition;
}

/** Every transition that the chart declares, whether or not it can be reached. */
export function transitionsOf(chart: AnyStateMachine): ChartTransition[] {
  return [chart.root, ...getStateNodes(chart.root)]
    .flatMap((state) => [...state.transitions.values(), state.always ?? []].flat())
    .map((definition) => ({ name: transitionName(definition), definition }));
}

/** The same for a transition in every copy of its chart, such as one made by `provide`. */
export function transitionName(definition: AnyTransitionDefinition): string {
  const { source, eventType } = definition;
  const condition = conditionOf(definition);
  // Inline guards, and one guard with different parameters, do not tell their branches apart.
  const branches = source.transitions.get(eventType) ?? source.always ?? [];
  const number = branches.filter((branch) => conditionOf(branch) === condition).indexOf(definition) + 1;
  return `${stateName(source)}: ${eventName(eventType)}${condition}${number > 1 ? ` #${number}` : ''}`;
}

function conditionOf({ guard }: AnyTransitionDefinition): string {
  return guard ? ` [${nameOf(guard)}]` : '';
}

export function stateName({ machine, path }: AnyStateNode): string {
  return [machine.id, ...path].join('.');
}
