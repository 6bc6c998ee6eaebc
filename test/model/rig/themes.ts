import type { Model } from './model.js';

/** The states that the rules name lead the search, since these charts keep the time and so have no end to search. */
const guide = (labels) => ({ key: '', labels, after: guide });

interface Rules extends Omit<Model, 'name' | 'charts'> {
  /** Applies the rules that hold after every move. */
  settle?(world): void;
}

/**
 * Gives a function that makes models from one set of rules. Each tries the moves that its pattern matches, in every
 * state that they lead to. All moves together would multiply the worlds to search without trying another rule.
 */
export function themesOf({ settle, moves, ...rules }: Rules) {
  const context = rules.context ?? (({ state }) => state);
  const settled = Object.entries(moves).map(([name, move]) => {
    function expect(world) {
      move.expect(world);
      settle?.(world);
      world.cues.push(`${context(world)}`);
    }
    return [name, { ...move, expect }];
  });
  return (name: string, pattern: RegExp, { world = {}, ...more } = {}): Model => ({
    ...rules,
    name,
    context,
    charts: guide([]),
    world: { ...rules.world, ...world },
    moves: Object.fromEntries(settled),
    explore: Object.keys(moves).filter((move) => pattern.test(move)),
    ...more,
  });
}

/** Such as `known.online.standing`. */
export function stateOf(value): string {
  return JSON.stringify(value ?? 'broken')
    .match(/\w+/g)
    .join('.');
}
