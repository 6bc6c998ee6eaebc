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
  /** The name of the run that the reader chose, or was watching when the inspector stopped. */
  #wanted: string | undefined;
  /** The runs that the reader passed over to choose one that had ended. */
  #passedOver = new Set<string>();

  constructor(descriptions: ReadonlyMap<string, string>) {
    this.#descriptions = descriptions;
  }

  /** Oldest first. */
  get all(): Run[] {
    return [...this.#recordings.values()].flatMap(runsIn).sort((a, b) => a.startedAt - b.startedAt);
  }

  /** Forgets every run, since a feed begins with its whole history and with new keys. */
  reset(now: number): void {
    this.#wanted ??= this.#shown?.name;
    this.#shown = undefined;
    this.#openedAt = now;
    this.#recordings.clear();
    this.#passedOver.clear();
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
    this.#wanted = this.#shown?.name;
    this.#passedOver = new Set(this.#shown?.endedAt === undefined ? [] : all.map((run) => run.key));
  }

  /** The run to show. It stays the same while it goes on, and then gives way to the next of its name. */
  follow(all = this.all): Run | undefined {
    const best = (runs: Run[]): Run | undefined =>
      runs.find((run) => run.endedAt === undefined) ?? runs.at(-1);
    const last = this.#shown;
    // An application that ran only its own charts has no run of its own once it starts a session.
    const shown =
      all.find(({ key }) => key === last?.key) ??
      best(all.filter((run) => run.recording === last?.recording));
    const wanted = all.filter(({ name }) => name === this.#wanted);
    if (!shown || (wanted.length > 0 && shown.name !== this.#wanted && this.#passedOver.size === 0))
      return (this.#shown = best(wanted) ?? best(all));
    const { endedAt } = shown;
    if (endedAt === undefined) return (this.#shown = shown);
    const others = all.filter(
      (run) =>
        !this.#passedOver.has(run.key) && (run.startedAt >= shown.startedAt || run.endedAt === undefined),
    );
    const isNext = (run: Run): boolean =>
      run.name === shown.name ||
      (this.#wanted === undefined && (run.startedAt >= endedAt || endedAt < this.#openedAt));
    return (this.#shown = best(others.filter(isNext)) ?? shown);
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
