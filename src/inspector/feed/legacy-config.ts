import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { nameOf } from '../name-of.js';

function legacyTransition({ target, guard, actions }: AnyTransitionDefinition): object {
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
export function legacyConfig(node: AnyStateNode): object {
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
