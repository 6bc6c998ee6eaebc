import type { StateValue } from 'xstate';
import { actorOf } from '../../feed/actor-of.js';
import { Excerpt } from '../../feed/excerpt.js';
import type { FeedMessage, RegisterMessage } from '../../feed/feed-message.js';
import type { LegacyConfig } from '../../feed/legacy-config.js';
import type { RecordingFile, SavedActor, SavedStep } from '../../recording/recording-file.js';
import { sketchesOf } from './sketch.js';

export interface Actor extends SavedActor {
  /** The same object for all the actors of one chart. */
  readonly machine: LegacyConfig;
  readonly steps: Step[];
}

export interface Step extends Omit<SavedStep, 'actor'> {
  /** Orders the steps of all actors. */
  readonly index: number;
  readonly actor: Actor;
  /** All of `states`, to compare with `from`. */
  readonly state: string;
  readonly from: string | undefined;
  /** Those of `states` that this step entered. */
  readonly entered: readonly string[];
  /** The one of `states` that was entered last, which stands for them all where there is room for one. */
  readonly latest: string;
  /** About how many characters it adds to a saved file. */
  readonly size: number;
  /** Whether it was kept from a part of the history that was dropped, so that steps before it may be missing. */
  isExcerpt: boolean;
}

type Reading = Pick<Step, 'tags' | 'event' | 'context'> & { readonly value: StateValue };

/** The event of the step at which an actor threw. */
export const THREW = 'xstate.error';

// More than the default history holds, and few enough rows for a browser to scroll with ease.
const MAX_STEPS = 6000;
// Even at three bytes to a character, the saved file is one that the command reads.
const MAX_CHARACTERS = 5_000_000;
// Only an application that builds a new chart for each actor has more.
const MAX_MACHINES = 1000;

function pathsOf(value: StateValue | undefined = {}): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value).flatMap(([key, inner]) => {
    const paths = pathsOf(inner);
    return paths.length > 0 ? paths.map((path) => `${key}.${path}`) : key;
  });
}

/** What one application or a file has told, as a bounded list of steps. */
export class Recording {
  /** The timeline, which has no gaps. An actor's own `steps` begin with an excerpt of what was dropped. */
  readonly steps: Step[] = [];
  readonly actors = new Map<string, Actor>();
  readonly #descriptions: ReadonlyMap<string, string>;
  readonly #machines = new Map<string, LegacyConfig>();
  readonly #excerpt = new Excerpt<Step>();
  #count = 0;
  #characters = 0;
  #hasDropped = false;

  /** A chart is known by its id and description together, as an application may have a `request` of its own. */
  constructor(descriptions: ReadonlyMap<string, string>) {
    this.#descriptions = descriptions;
  }

  /** The keys of the sessions, or of the licensings that they serve, oldest first. */
  get owners(): string[] {
    return [...new Set([...this.actors.values()].flatMap(({ owner }) => owner ?? []))];
  }

  /** Whether there were steps before the first of `steps`. */
  get hasDropped(): boolean {
    return this.#hasDropped;
  }

  /** Fills an empty recording from a file. */
  load(file: RecordingFile): void {
    const sketches = sketchesOf(file);
    for (const actor of file.actors) {
      const machine = file.machines?.[actor.machine ?? -1] ?? (sketches.get(actor.key) as LegacyConfig);
      // Version 1 names no parent, only the topmost of our actors.
      const parent = file.version === 1 && actor.owner !== actor.key ? actor.owner : actor.parent;
      this.actors.set(actor.key, { ...actor, parent, machine, steps: [] });
    }
    for (const step of file.before) this.#drop(this.#extend(step, 0));
    for (const step of file.steps) this.steps.push(this.#extend(step, 0));
  }

  add(message: FeedMessage): void {
    if (message.type === 'service.event') return;
    if (message.type === 'service.register') this.#register(message);
    const actor = this.actors.get(message.sessionId);
    if (!actor) return;
    const stamp = { actor: actor.key, at: message.at, moves: 'moves' in message ? message.moves : [] };
    let step: Step;
    if (message.type === 'service.stop') {
      const last = actor.steps.at(-1) as Step;
      const { error } = message;
      const event =
        error === undefined ? { type: 'xstate.stop' } : { type: THREW, error: { message: error } };
      step = this.#extend({ ...last, ...stamp, event, isRunning: false }, last.size);
    } else {
      const { value, tags, event, context } = JSON.parse(message.state) as Reading;
      const size = actor.chart ? message.state.length : 0;
      step = this.#extend({ ...stamp, states: pathsOf(value), tags, event, context, isRunning: true }, size);
    }
    if (message.isExcerpt) return this.#drop(step);
    this.#characters += step.size;
    if (this.steps.push(step) > MAX_STEPS || this.#characters > MAX_CHARACTERS) this.#dropOldest();
  }

  #extend(saved: SavedStep, size: number): Step {
    const actor = this.actors.get(saved.actor) as Actor;
    const last = actor.steps.at(-1);
    const entered = saved.states.filter((path) => !last?.states.includes(path));
    const step = {
      ...saved,
      index: this.#count++,
      actor,
      state: saved.states.join(' & '),
      from: last?.state,
      entered,
      latest: entered[0] ?? last?.latest ?? '',
      size,
      isExcerpt: false,
    };
    actor.steps.push(step);
    return step;
  }

  #register(message: RegisterMessage): void {
    // React stops an actor and starts the same one again.
    if (this.actors.has(message.sessionId)) return;
    if (this.#machines.size > MAX_MACHINES) this.#machines.clear();
    const machine = this.#machines.get(message.machine) ?? (JSON.parse(message.machine) as LegacyConfig);
    this.#machines.set(message.machine, machine);
    const { id, description } = machine;
    const isOurs = description !== undefined && this.#descriptions.get(id) === description;
    const actor = actorOf(message, isOurs ? id : undefined, (key) => this.actors.get(key));
    this.actors.set(actor.key, { ...actor, machine, steps: [] });
  }

  #drop(step: Step): void {
    this.#hasDropped = step.isExcerpt = true;
    this.#excerpt.add(step, step);
  }

  #dropOldest(): void {
    for (const step of this.steps.splice(0, Math.ceil(this.steps.length / 10))) {
      this.#characters -= step.size;
      this.#drop(step);
    }
    const excerpt = new Set(this.#excerpt.items());
    for (const [key, { steps }] of this.actors) {
      const kept = steps.filter((step) => !step.isExcerpt || excerpt.has(step));
      steps.splice(0, Infinity, ...kept);
      if (kept.length === 0) this.actors.delete(key);
    }
  }
}
