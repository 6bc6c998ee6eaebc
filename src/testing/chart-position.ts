import {
  initialTransition,
  transition,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
} from 'xstate';

export interface ChartStep {
  readonly to: ChartPosition;
  /** The chart's own named actions. */
  readonly actions: readonly string[];
  /** What it sends to other actors, by their ids. */
  readonly messages: readonly { readonly to: string; readonly event: AnyEventObject }[];
  /** Tells this step from those that take another transition. */
  readonly label: string;
}

/** Of the session's count of lifecycles, only "none yet" decides anything, and the rest would never repeat. */
function withoutCounts(name: string, value: unknown): unknown {
  return name === 'lifecycles' ? Boolean(value) : value;
}

/** A snapshot of a bare chart. Equal snapshots share one position, which remembers where each event leads. */
export class ChartPosition {
  readonly snapshot: AnyMachineSnapshot;
  /** Such as `linked.connected.authorized`. */
  readonly state: string;
  /** Unique among the positions that came from one `start`. */
  readonly number: number;
  readonly #known: Map<string, ChartPosition>;
  readonly #steps = new Map<string, ChartStep>();

  static start(chart: AnyStateMachine, input?: unknown): ChartPosition {
    return ChartPosition.#of(initialTransition(chart, input)[0], new Map());
  }

  static #of(snapshot: AnyMachineSnapshot, known: Map<string, ChartPosition>): ChartPosition {
    const key = JSON.stringify([snapshot.value, snapshot.context], withoutCounts);
    const position = known.get(key) ?? new ChartPosition(snapshot, known);
    known.set(key, position);
    return position;
  }

  private constructor(snapshot: AnyMachineSnapshot, known: Map<string, ChartPosition>) {
    this.snapshot = snapshot;
    this.state = (JSON.stringify(snapshot.value).match(/\w+/g) ?? []).join('.');
    this.number = known.size;
    this.#known = known;
  }

  on(event: AnyEventObject): ChartStep {
    const key = JSON.stringify(event);
    const step = this.#steps.get(key) ?? this.#take(event);
    this.#steps.set(key, step);
    return step;
  }

  #take(event: AnyEventObject): ChartStep {
    const { machine, status } = this.snapshot;
    const [next, effects] =
      status === 'active' && this.snapshot.can(event)
        ? transition(machine, this.snapshot, event)
        : [this.snapshot, []];
    const to = ChartPosition.#of(next, this.#known);
    const actions = effects.map(({ type }) => type).filter((type) => !type.startsWith('xstate.'));
    const messages = effects
      .filter(({ type }) => type === 'xstate.sendTo')
      .map(({ params }) => params as { to: { id: string }; targetId?: string; event: AnyEventObject })
      .map((params) => ({ to: params.targetId ?? params.to.id, event: params.event }));
    const effect = [...actions, ...messages.map((message) => message.event.type)].join();
    return {
      to,
      actions,
      messages,
      label: `${machine.id}.${this.state} ${event.type} ${to.state} ${effect}`,
    };
  }
}
