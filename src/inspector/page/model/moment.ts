import { sourceOf } from '../../feed/actor-of.js';
import type { Actor, Recording, Step } from './recording.js';

/** An actor's steps up to a moment. */
export interface Life {
  readonly steps: readonly Step[];
  readonly last: Step;
}

/** One run's actors as they stood at one time. It is a copy, and stays true when the recording moves on. */
export interface Moment {
  readonly owner: string | undefined;
  readonly at: number;
  /** By chart, with the actor that moved last at the end. An application's own are under `undefined`. */
  readonly lives: ReadonlyMap<string | undefined, readonly Life[]>;
}

/** An application's own charts have no owner, and appear beside every licensing or session of that application. */
export function belongsTo({ key, owner }: Actor, run: string | undefined): boolean {
  return owner === undefined ? run !== undefined && sourceOf(key) === sourceOf(run) : owner === run;
}

export function momentOf(recording: Recording, owner: string | undefined, index: number, at: number): Moment {
  const lives = new Map<string | undefined, Life[]>();
  for (const actor of recording.actors.values()) {
    const steps = belongsTo(actor, owner) ? actor.steps.filter((step) => step.index <= index) : [];
    const last = steps.at(-1);
    if (!last) continue;
    if (!lives.has(actor.chart)) lives.set(actor.chart, []);
    lives.get(actor.chart)?.push({ steps, last });
  }
  for (const list of lives.values()) list.sort((a, b) => a.last.index - b.last.index);
  return { owner, at, lives };
}

/** The actor that matters most: of those that run, or else of all, the one that moved last. */
export function latestIn(lives: readonly Life[]): Life | undefined {
  return lives.findLast(({ last }) => last.isRunning) ?? lives.at(-1);
}

export function latestOf({ lives }: Moment, chart: string): Life | undefined {
  return latestIn(lives.get(chart) ?? []);
}
