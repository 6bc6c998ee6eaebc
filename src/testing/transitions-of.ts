import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { getStateNodes } from 'xstate/graph';
import { eventName } from '../inspector/event-name.js';

/** One arrow of a chart. Each guarded branch of an event is a transition of its own. */
export interface ChartTransition {
  /** Such as `session.backingOff: after backoff [canResume]`. */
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
export function transitionName({ source, eventType, guard }: AnyTransitionDefinition): string {
  const condition = typeof guard === 'string' ? guard : (guard as { name?: string } | undefined)?.name;
  return `${stateName(source)}: ${eventName(eventType)}${condition ? ` [${condition}]` : ''}`;
}

export function stateName({ machine, path }: AnyStateNode): string {
  return [machine.id, ...path].join('.');
}
