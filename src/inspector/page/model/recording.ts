import type { StateValue } from 'xstate';
import type { FeedMessage, RegisterMessage } from '../../feed/feed-message.js';
import type { RecordingFile, SavedActor, SavedStep } from '../../recording/recording-file.js';
import { eventOf } from './facts.js';

export interface Actor extends SavedActor {
  readonly steps: Step[];
}

export interface Step extends Omit<SavedStep, 'actor'> {
  /** Orders the steps of all actors. */
  readonly index: number;
  readonly actor: Actor;
  /** All of `states`, to compare with `from`. */
  readonly state: string;
  readonly from: string | undefined;
  /** The one of `states` that was entered last, which stands for them all where there is room for one. */
  readonly latest: string;
  /** About how many characters it adds to a saved file. */
  readonly size: number;
}

type Reading = Pick<Step, 'tags' | 'event' | 'context'> & { readonly value: StateValue };

// More than the default history holds, and few enough rows for a browser to scroll with ease.
const MAX_STEPS = 6000;
// Even at three bytes to a character, the saved file is one that the command reads.
const MAX_CHARACTERS = 5_000_000;

function pathsOf(value: StateValue | undefined = {}): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value).flatMap(([key, inner]) => {
    const paths = pathsOf(inner);
    return paths.length > 0 ? paths.map((path) => `${key}.${path}`) : key;
  });
}

/** The inspector puts this before the ids of each application that connects to it. */
export function sourceOf(key: string): string {
  return /^\d+\//.exec(key)?.[0] ?? '';
}

/** What the feed or a file has told, as a bounded list of steps. */
export class Recording {
  readonly steps: Step[] = [];
  readonly actors = new Map<string, Actor>();
  readonly #descriptions: ReadonlyMap<string, string>;
  #count = 0;
  #characters = 0;

  /** A chart is known by its id and description together, as an application may have a `request` of its own. */
  constructor(descriptions: ReadonlyMap<string, string>) {
    this.#descriptions = descriptions;
  }

  /** The keys of the sessions, or of the licensings that they serve, oldest first. */
  get owners(): string[] {
    return [...new Set([...this.actors.values()].flatMap(({ owner }) => owner ?? []))];
  }

  clear(): void {
    this.steps.length = this.#characters = 0;
    this.actors.clear();
  }

  load({ actors, before, steps }: RecordingFile): void {
    this.clear();
    for (const actor of actors) this.actors.set(actor.key, { ...actor, steps: [] });
    for (const step of before) this.#extend(step, 0);
    for (const step of steps) this.steps.push(this.#extend(step, 0));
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
      step = this.#extend({ ...last, ...stamp, event: { type: 'xstate.stop' }, isRunning: false }, last.size);
    } else {
      const { value, tags, event, context } = JSON.parse(message.state) as Reading;
      const size = actor.chart ? message.state.length : 0;
      step = this.#extend({ ...stamp, states: pathsOf(value), tags, event, context, isRunning: true }, size);
    }
    this.#characters += step.size;
    if (this.steps.push(step) > MAX_STEPS || this.#characters > MAX_CHARACTERS) this.#forgetOldest();
  }

  #extend(saved: SavedStep, size: number): Step {
    const actor = this.actors.get(saved.actor) as Actor;
    const last = actor.steps.at(-1);
    const latest = saved.states.find((path) => !last?.states.includes(path)) ?? last?.latest ?? '';
    const state = saved.states.join(' & ');
    const step = { ...saved, index: this.#count++, actor, state, from: last?.state, latest, size };
    actor.steps.push(step);
    return step;
  }

  #register({ sessionId: key, id, parent, machine, state, at }: RegisterMessage): void {
    // React stops an actor and starts the same one again.
    if (this.actors.has(key)) return;
    const actor = { key, id, startedAt: at, steps: [] };
    const { id: chart, description } = JSON.parse(machine) as { id: string; description?: string };
    if (description === undefined || this.#descriptions.get(chart) !== description) {
      return void this.actors.set(key, actor);
    }
    // The actor of a request, a socket's frames or a download has no parent, and its input names the session.
    const { input } = eventOf(JSON.parse(state) as Reading);
    const above = input?.session === undefined ? parent : sourceOf(key) + input.session;
    const known = above === undefined ? undefined : this.actors.get(above);
    const owner = (known ? known.owner : above) ?? key;
    const subject = input?.operation === undefined ? input?.name : `#${input.id} ${input.operation}`;
    this.actors.set(key, { ...actor, chart, owner, subject });
  }

  /** Each running actor keeps the step that says where it stood when the remaining ones begin. */
  #forgetOldest(): void {
    for (const { size } of this.steps.splice(0, Math.ceil(this.steps.length / 10))) this.#characters -= size;
    const first = this.steps[0]?.index ?? Infinity;
    for (const [key, { steps }] of this.actors) {
      steps.splice(
        0,
        steps.findLastIndex(({ index }) => index < first),
      );
      const last = steps.at(-1) as Step;
      if (!last.isRunning && last.index < first) this.actors.delete(key);
    }
  }
}
