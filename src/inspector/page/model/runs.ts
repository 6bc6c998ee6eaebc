import { sourceOf } from '../../feed/actor-of.js';
import type { FeedMessage } from '../../feed/feed-message.js';
import type { RecordingFile } from '../../recording/recording-file.js';
import { contextOf } from './facts.js';
import { Recording, type Actor } from './recording.js';

/** What the page can show: a licensing, a session, or an application that runs neither. */
export interface Run {
  /** The key of its topmost actor. */
  readonly key: string;
  readonly name: string;
  readonly recording: Recording;
  readonly startedAt: number;
  /** Undefined while it goes on. */
  readonly endedAt: number | undefined;
}

// As many as the inspector keeps for a page that is opened late.
const MAX_ENDED = 10;
// A development server may start the new process before it stops the old. An earlier start is another instance.
const OVERLAP = 10_000;

/** The oldest that goes on, or else the latest. */
const bestOf = (runs: readonly Run[]): Run | undefined =>
  runs.find(({ endedAt }) => endedAt === undefined) ?? runs.at(-1);

function rootOf(recording: Recording, actor: Actor): Actor {
  const seen = new Set<Actor>();
  // A file may have been edited into a circle.
  for (
    let next: Actor | undefined = actor;
    next && !seen.has(next);
    next = recording.actors.get(next.parent ?? '')
  )
    seen.add((actor = next));
  return actor;
}

/** A session has no `appName`. It goes by the chart that runs it, or by what the server calls the application. */
function nameOf(recording: Recording, actor: Actor): string {
  const root = rootOf(recording, actor);
  if (actor.appName !== undefined || root !== actor) return actor.appName ?? root.id;
  return contextOf(actor.steps.findLast((step) => contextOf(step).app)).app?.name ?? actor.id;
}

function runsIn(recording: Recording): Run[] {
  const tops = new Map<string, Actor[]>();
  for (const actor of recording.actors.values()) {
    // If the inspector was given to a session's machine but not to `createActor`, its owner was never seen.
    const key = actor.owner ?? sourceOf(actor.key);
    if (!tops.has(key)) tops.set(key, []);
    if (actor.owner === undefined || actor.owner === actor.key || !recording.actors.has(key))
      tops.get(key)?.push(actor);
  }
  const sources = new Set(recording.owners.map(sourceOf));
  return [...tops].flatMap(([key, actors]) => {
    const [first] = actors;
    if (!first || sources.has(key)) return [];
    const ends = actors.flatMap(({ steps }) => steps.at(-1) ?? []);
    const isOver = ends.every(
      ({ isRunning, actor, state }) => !isRunning || (actor.chart === 'session' && state === 'closed'),
    );
    return {
      key: first.owner ?? first.key,
      name: first.owner === undefined || first.owner === first.key ? nameOf(recording, first) : 'session',
      recording,
      startedAt: first.startedAt,
      endedAt: isOver ? ends.reduce((latest, { at }) => Math.max(latest, at), 0) : undefined,
    };
  });
}

/** Every application's recording, and which run is on show. */
export class Runs {
  readonly #descriptions: ReadonlyMap<string, string>;
  readonly #recordings = new Map<string, Recording>();
  #openedAt = 0;
  #shown: Run | undefined;
  /** The run that was on show when the inspector stopped, until one of its name is back. */
  #awaited: Run | undefined;
  /** The runs that there were when the reader chose one. Undefined until then. */
  #passedOver: Set<string> | undefined;

  constructor(descriptions: ReadonlyMap<string, string>) {
    this.#descriptions = descriptions;
  }

  /** Oldest first. */
  get all(): Run[] {
    return [...this.#recordings.values()].flatMap(runsIn).sort((a, b) => a.startedAt - b.startedAt);
  }

  /** Forgets every run, since a feed begins with its whole history and with new keys. */
  reset(now: number): void {
    this.#awaited ??= this.#shown;
    this.#shown = undefined;
    this.#openedAt = now;
    this.#recordings.clear();
    this.#passedOver?.clear();
  }

  load(file: RecordingFile): void {
    this.#recordingOf('').load(file);
  }

  add(message: FeedMessage): void {
    this.#recordingOf(sourceOf(message.sessionId)).add(message);
  }

  choose(key: string): void {
    const { all } = this;
    this.#shown = all.find((run) => run.key === key);
    this.#awaited = undefined;
    this.#passedOver = new Set(all.map((run) => run.key));
  }

  /** The run to show. It stays the same while it goes on, and then gives way to its restart. */
  follow(all = this.all): Run | undefined {
    const last = this.#shown;
    // An application that ran only its own charts has no run of its own once it starts a session.
    const shown =
      this.#findAwaited(all) ??
      all.find(({ key }) => key === last?.key) ??
      bestOf(all.filter(({ recording }) => recording === last?.recording)) ??
      bestOf(all);
    return (this.#shown = shown && (bestOf(all.filter((run) => this.#succeeds(shown, run))) ?? shown));
  }

  #findAwaited(all: readonly Run[]): Run | undefined {
    const { name, startedAt = 0 } = this.#awaited ?? {};
    const run = bestOf(all.filter((each) => each.name === name && each.startedAt >= startedAt));
    // Another instance may be back before the very one.
    const same = all.find((each) => each.name === name && each.startedAt === startedAt);
    if (same ?? (run && run.startedAt >= this.#openedAt)) this.#awaited = undefined;
    return same ?? run;
  }

  #succeeds(shown: Run, next: Run): boolean {
    const { name, startedAt, endedAt } = shown;
    if (endedAt === undefined || next === shown || this.#passedOver?.has(next.key)) return false;
    if (next.name === name && next.startedAt >= Math.max(startedAt, endedAt - OVERLAP)) return true;
    if (this.#passedOver) return false;
    // The reader has not watched a run that ended before the page was opened.
    return next.startedAt >= endedAt || (endedAt < this.#openedAt && (next.endedAt ?? Infinity) > endedAt);
  }

  #recordingOf(source: string): Recording {
    let recording = this.#recordings.get(source);
    if (recording) return recording;
    const ended = [...this.#recordings].filter(
      ([, each]) =>
        each !== this.#shown?.recording &&
        [...each.actors.values()].every(({ steps }) => !steps.at(-1)?.isRunning),
    );
    for (const [key] of ended.slice(0, -MAX_ENDED)) this.#recordings.delete(key);
    this.#recordings.set(source, (recording = new Recording(this.#descriptions)));
    return recording;
  }
}
