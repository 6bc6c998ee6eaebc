import type { Recording, Step } from './recording.js';

/** An actor's steps up to a moment. */
export interface Life {
  readonly steps: readonly Step[];
  readonly last: Step;
}

/** One session as it stood at one time. It is a copy, and stays true when the recording moves on. */
export interface Moment {
  readonly session: string | undefined;
  readonly at: number;
  /** By chart, with the actor that moved last at the end. */
  readonly lives: ReadonlyMap<string | undefined, readonly Life[]>;
}

export function momentOf(
  recording: Recording,
  session: string | undefined,
  index: number,
  at: number,
): Moment {
  const lives = new Map<string | undefined, Life[]>();
  for (const actor of recording.actors.values()) {
    const steps = actor.session === session ? actor.steps.filter((step) => step.index <= index) : [];
    const last = steps.at(-1);
    if (!last) continue;
    if (!lives.has(actor.chart)) lives.set(actor.chart, []);
    lives.get(actor.chart)?.push({ steps, last });
  }
  for (const list of lives.values()) list.sort((a, b) => a.last.index - b.last.index);
  return { session, at, lives };
}
