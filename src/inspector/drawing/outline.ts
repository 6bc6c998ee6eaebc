import { eventLabel, isMadeUp } from '../event-name.js';
import type { LegacyConfig } from '../feed/legacy-config.js';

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
  /** Whether its parent is parallel. */
  readonly isRegion: boolean;
  /** Whether it is a group whose members are left out. */
  readonly isCollapsed?: boolean;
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

const pathIn = (group: string, name: string): string => (group === '' ? name : `${group}.${name}`);
const unique = (names: string[]): string[] => [...new Set(names)];

export function isGroup({ children }: State): boolean {
  return children.length > 0;
}

/** A state and all that it holds, each group before its members. */
export function statesIn(state: State): State[] {
  return [state, ...state.children.flatMap(statesIn)];
}

export function isInside(path: string, group: string): boolean {
  return group === '' || path.startsWith(`${group}.`);
}

/** Whether it leads from a group to one of that group's own members. */
export function leadsInward({ source, target }: Arrow): boolean {
  return isInside(target, source);
}

/** The path of each state, by the `#id` with which a transition names it. */
function pathsById({ id, states = {} }: LegacyConfig, path = ''): [string, string][] {
  const inner = Object.entries(states).flatMap(([name, child]) => pathsById(child, pathIn(path, name)));
  return [[`#${id}`, path], ...inner];
}

/** What a drawing of the chart shows. */
export function outline(machine: LegacyConfig): Outline {
  const paths = new Map(pathsById(machine));
  const arrows = new Map<string, Arrow>();

  function connect(source: string, target: string, trigger: Trigger): void {
    const arrow = arrows.get(`${source}>${target}`) ?? { source, target, triggers: [] };
    arrows.set(`${source}>${target}`, arrow);
    arrow.triggers.push(trigger);
  }

  function visit(node: LegacyConfig, path: string, name: string, isRegion: boolean): State {
    const stays: string[] = [];
    for (const [type, choices] of [['', node.always ?? []] as const, ...Object.entries(node.on ?? {})]) {
      choices.forEach(({ cond, target: targets = [] }, index) => {
        // A transition without a guard that follows guarded ones is their fallback.
        const trigger = { event: eventLabel(type), guard: cond ?? (index > 0 ? 'else' : undefined) };
        if (targets.length === 0) stays.push(trigger.event);
        for (const target of targets) connect(path, paths.get(target) ?? '', trigger);
      });
    }
    return {
      path,
      name,
      description: node.description ?? '',
      isFinal: node.type === 'final',
      isRegion,
      initial: node.initial === undefined ? undefined : pathIn(path, node.initial),
      actors: unique((node.invoke ?? []).map(({ id, src }) => (isMadeUp(id) ? src : id))),
      stays: unique(stays),
      children: Object.entries(node.states ?? {}).map(([key, child]) =>
        visit(child, pathIn(path, key), key, node.type === 'parallel'),
      ),
    };
  }

  return { root: visit(machine, '', machine.id, false), arrows: [...arrows.values()] };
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
