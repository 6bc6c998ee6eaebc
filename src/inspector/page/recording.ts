import type { StateValue } from 'xstate';
import type { Fault } from '../../../machines/fault.js';
import type { FeedMessage, Move, RegisterMessage } from '../feed-message.js';

/** What the engine gives the actor of a request, a socket's frames or a download. */
interface Input {
  readonly session?: string;
  readonly id?: number;
  readonly operation?: string;
  readonly name?: string;
}

export interface Actor {
  readonly id: string;
  /** Which of the five charts it runs. Undefined for an application's own. */
  readonly chart: string | undefined;
  /** The session id of the session that it serves. */
  readonly session: string | undefined;
  readonly input: Input;
  readonly startedAt: number;
  readonly steps: Step[];
}

/** One actor's state, as its start, a transition or its stop left it. */
export interface Step {
  /** Orders the steps of all actors. */
  readonly index: number;
  readonly at: number;
  readonly actor: Actor;
  /** Dotted paths of leaf states. */
  readonly state: string;
  readonly from: string | undefined;
  readonly tags: readonly string[];
  readonly event: {
    readonly type: string;
    readonly name?: string;
    readonly error?: Fault & { statusName?: string };
  };
  readonly context: unknown;
  readonly moves: readonly Move[];
  readonly isRunning: boolean;
}

type Reading = Pick<Step, 'tags' | 'event' | 'context'> & { readonly value: StateValue };

// More than the default history holds, and few enough rows for a browser to scroll with ease.
const MAX_STEPS = 6000;

function pathOf(value: StateValue | undefined = ''): string {
  if (typeof value === 'string') return value;
  return Object.entries(value)
    .map(([key, inner]) => [key, pathOf(inner)].filter(Boolean).join('.'))
    .join(' & ');
}

/** What the feed has told, as a bounded list of steps. */
export class Recording {
  readonly steps: Step[] = [];
  readonly actors = new Map<string, Actor>();
  readonly #descriptions: ReadonlyMap<string, string>;
  #count = 0;

  /** A chart is known by its id and description together, as an application may have a `request` of its own. */
  constructor(descriptions: ReadonlyMap<string, string>) {
    this.#descriptions = descriptions;
  }

  /** The ids of the sessions, oldest first. */
  get sessions(): string[] {
    return [...new Set([...this.actors.values()].flatMap(({ session }) => session ?? []))];
  }

  clear(): void {
    this.steps.length = 0;
    this.actors.clear();
  }

  add(message: FeedMessage): void {
    if (message.type === 'service.event') return;
    const actor =
      message.type === 'service.register' ? this.#register(message) : this.actors.get(message.sessionId);
    if (!actor) return;
    const last = actor.steps.at(-1);
    const stamp = { index: this.#count++, at: message.at, actor, from: last?.state, moves: [] };
    let step: Step;
    if (message.type === 'service.stop') {
      step = { ...(last as Step), ...stamp, event: { type: 'xstate.stop' }, isRunning: false };
    } else {
      const { value, tags, event, context } = JSON.parse(message.state) as Reading;
      const moves = 'moves' in message ? message.moves : [];
      step = { ...stamp, state: pathOf(value), tags, event, context, moves, isRunning: true };
    }
    actor.steps.push(step);
    if (this.steps.push(step) > MAX_STEPS) this.#forgetOldest();
  }

  #register({ sessionId, id, parent, machine, state, at }: RegisterMessage): Actor {
    const config = JSON.parse(machine) as { id: string; description?: string };
    const isOurs =
      this.#descriptions.has(config.id) && this.#descriptions.get(config.id) === config.description;
    const chart = isOurs ? config.id : undefined;
    const input = (isOurs && (JSON.parse(state) as { event: { input?: Input } }).event.input) || {};
    const session = chart && (chart === 'session' ? sessionId : (input.session ?? parent));
    // React stops an actor and starts the same one again.
    const actor = this.actors.get(sessionId) ?? { id, chart, session, input, startedAt: at, steps: [] };
    this.actors.set(sessionId, actor);
    return actor;
  }

  /** Each running actor keeps the step that says where it stood when the remaining ones begin. */
  #forgetOldest(): void {
    this.steps.splice(0, MAX_STEPS / 10);
    const first = (this.steps[0] as Step).index;
    for (const [sessionId, { steps }] of this.actors) {
      steps.splice(
        0,
        steps.findLastIndex(({ index }) => index < first),
      );
      const last = steps.at(-1) as Step;
      if (!last.isRunning && last.index < first) this.actors.delete(sessionId);
    }
  }
}
