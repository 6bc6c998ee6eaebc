import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { nameOf } from '../name-of.js';

export interface LegacyTransition {
  /** The ids of its targets, each after a `#`. */
  readonly target?: readonly string[] | undefined;
  readonly cond?: string | undefined;
  readonly actions?: readonly string[];
}

/** A chart's definition, as the feed and a recording carry it. It holds names, and none of the chart's data. */
export interface LegacyConfig {
  readonly id: string;
  readonly type?: string;
  readonly description?: string | undefined;
  readonly tags?: readonly string[];
  readonly initial?: string | undefined;
  readonly entry?: readonly string[];
  readonly exit?: readonly string[];
  readonly invoke?: readonly { readonly id: string; readonly src: string }[];
  readonly on?: Readonly<Record<string, readonly LegacyTransition[]>>;
  readonly always?: readonly LegacyTransition[] | undefined;
  readonly states?: Readonly<Record<string, LegacyConfig>>;
}

function legacyTransition({ target, guard, actions }: AnyTransitionDefinition): LegacyTransition {
  return {
    target: target?.map(({ id }) => `#${id}`),
    cond: guard && nameOf(guard),
    actions: actions.map(nameOf),
  };
}

/**
 * An XState 5 chart as the config that XState 4's `createMachine` takes, which is what a receiver calls.
 * Delays and results stay ordinary events under their XState 5 names, so they match the events on the feed.
 */
export function legacyConfig(node: AnyStateNode): LegacyConfig {
  const children = Object.entries(node.states);
  return {
    id: node.id,
    type: node.type,
    description: node.description,
    tags: node.tags,
    initial: node.type === 'compound' ? node.initial.target[0]?.key : undefined,
    entry: node.entry.map(nameOf),
    exit: node.exit.map(nameOf),
    invoke: node.invoke.map(({ id, src }) => ({ id, src: nameOf(src) })),
    on: Object.fromEntries([...node.transitions].map(([event, list]) => [event, list.map(legacyTransition)])),
    always: node.always?.map(legacyTransition),
    states: Object.fromEntries(children.map(([key, child]) => [key, legacyConfig(child)])),
  };
}
