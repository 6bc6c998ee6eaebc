import type { Life, Moment } from './moment.js';
import type { Actor } from './recording.js';

/** A row of the tree of who runs whom. */
export interface Branch {
  readonly life: Life;
  readonly depth: number;
}

/** Whether it is one of our charts that a newcomer need not know. */
export function isInner({ chart }: Pick<Actor, 'chart'>): boolean {
  return chart !== undefined && chart !== 'licensing' && chart !== 'session';
}

/**
 * The actors that run, and the latest of each chart that has none running, each under the one that runs it.
 * Requests have a list of their own. An inner chart is left out unless asked for, or unless it runs another.
 */
export function actorTree({ lives }: Moment, withInner: boolean): Branch[] {
  const all = [...lives].flatMap(([chart, list]) => (chart === 'request' ? [] : list));
  const byKey = new Map(all.map((life) => [life.last.actor.key, life]));
  const latest = new Map(all.map((life) => [life.last.actor.machine, life]));
  for (const life of all) if (life.last.isRunning) latest.set(life.last.actor.machine, life);
  const parentOf = ({ last }: Life): Life | undefined => byKey.get(last.actor.parent ?? '');

  const shown = new Set<Life>();
  for (const life of all) {
    const { isRunning, actor } = life.last;
    if ((isInner(actor) && !withInner) || (!isRunning && latest.get(actor.machine) !== life)) continue;
    for (let next: Life | undefined = life; next && !shown.has(next); next = parentOf(next)) shown.add(next);
  }
  const children = new Map<Life | undefined, Life[]>();
  for (const life of [...shown].sort((a, b) => a.last.actor.startedAt - b.last.actor.startedAt)) {
    if (!children.has(parentOf(life))) children.set(parentOf(life), []);
    children.get(parentOf(life))?.push(life);
  }
  const under = (parent: Life | undefined, depth: number): Branch[] =>
    (children.get(parent) ?? []).flatMap((life) => [{ life, depth }, ...under(life, depth + 1)]);
  return under(undefined, 0);
}
