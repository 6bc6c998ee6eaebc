import type { Recording, Step } from './recording.js';

/** An actor's steps up to a moment. */
export interface Life {
  readonly steps: readonly Step[];
  readonly last: Step;
}

/** One owner's actors as they stood at one time. It is a copy, and stays true when the recording moves on. */
export interface Moment {
  readonly owner: string | undefined;
  readonly at: number;
  /** By chart, with the actor that moved last at the end. */
  readonly lives: ReadonlyMap<string | undefined, readonly Life[]>;
}

export function momentOf(recording: Recording, owner: string | undefined, index: number, at: number): Moment {
  const lives = new Map<string | undefined, Life[]>();
  for (const actor of recording.actors.values()) {
    const steps = actor.owner === owner ? actor.steps.filter((step) => step.index <= index) : [];
    const last = steps.at(-1);
    if (!last) continue;
    if (!lives.has(actor.chart)) lives.set(actor.chart, []);
    lives.get(actor.chart)?.push({ steps, last });
  }
  for (const list of lives.values()) list.sort((a, b) => a.last.index - b.last.index);
  return { owner, at, lives };
}

/** The actor of a chart that matters most: of those that run, or else of all, the one that moved last. */
export function latestOf({ lives }: Moment, chart: string): Life | undefined {
  const all = lives.get(chart) ?? [];
  return all.findLast(({ last }) => last.isRunning) ?? all.at(-1);
}
