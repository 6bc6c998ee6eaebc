import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { eventName } from '../../src/inspector/event-name.js';
import { nameOf } from '../../src/inspector/name-of.js';

/** An event, and the guard that it must pass. */
export interface Trigger {
  readonly event: string;
  readonly guard: string | undefined;
}

export interface State {
  /** Dotted, and empty for the root. */
  readonly path: string;
  readonly name: string;
  readonly description: string;
  readonly isFinal: boolean;
  readonly initial: string | undefined;
  /** The actors that run while it is active. */
  readonly actors: readonly string[];
  /** Events that it handles without a transition to any state. */
  readonly stays: readonly string[];
  readonly children: readonly State[];
}

/** Every transition between two states. One line for them all keeps a busy chart readable. */
export interface Arrow {
  readonly source: string;
  readonly target: string;
  readonly triggers: Trigger[];
}

export interface Outline {
  readonly root: State;
  readonly arrows: readonly Arrow[];
}

const pathOf = (node: AnyStateNode): string => node.path.join('.');
const unique = (names: string[]): string[] => [...new Set(names)];

export function isGroup({ children }: State): boolean {
  return children.length > 0;
}

export function isInside(path: string, group: string): boolean {
  return group === '' || path.startsWith(`${group}.`);
}

/** Whether it leads from a group to one of that group's own members. */
export function leadsInward({ source, target }: Arrow): boolean {
  return isInside(target, source);
}

/** A transition without a guard that follows guarded ones is their fallback. */
function triggerOf(transition: AnyTransitionDefinition, index: number): Trigger {
  const fallback = index > 0 ? 'else' : undefined;
  return {
    event: eventName(transition.eventType),
    guard: transition.guard ? nameOf(transition.guard) : fallback,
  };
}

/** What a drawing of the chart shows. */
export function outline(machine: AnyStateMachine): Outline {
  const arrows = new Map<string, Arrow>();

  function connect(source: string, target: string, trigger: Trigger): void {
    const arrow = arrows.get(`${source}>${target}`) ?? { source, target, triggers: [] };
    arrows.set(`${source}>${target}`, arrow);
    arrow.triggers.push(trigger);
  }

  function visit(node: AnyStateNode): State {
    const stays: string[] = [];
    for (const choices of [node.always ?? [], ...node.transitions.values()]) {
      choices.forEach((transition, index) => {
        const trigger = triggerOf(transition, index);
        const targets = transition.target ?? [];
        if (targets.length === 0) stays.push(trigger.event);
        for (const target of targets) connect(pathOf(node), pathOf(target), trigger);
      });
    }
    return {
      path: pathOf(node),
      name: node.key,
      description: node.description ?? '',
      isFinal: node.type === 'final',
      initial: node.type === 'compound' ? pathOf(node.initial.target[0]) : undefined,
      actors: unique(node.invoke.map(({ id }) => id)),
      stays: unique(stays),
      children: Object.values(node.states).map(visit),
    };
  }

  return { root: visit(machine.root), arrows: [...arrows.values()] };
}

export function triggerText({ event, guard }: Trigger): string {
  return guard ? `${event} [${guard}]` : event;
}

/** All that is known of a state, a fact to a line. */
export function aboutState({ description, actors, stays }: State): string {
  const listed = (label: string, names: readonly string[]): string =>
    names.length > 0 ? `${label}: ${names.join(', ')}` : '';
  return [description, listed('Runs', actors), listed('Stays on', stays)].filter(Boolean).join('\n');
}
