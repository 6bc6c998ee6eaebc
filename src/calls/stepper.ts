import { initialTransition, transition, type AnyMachineSnapshot, type AnyStateMachine } from 'xstate';

export interface Step<Event extends string, Action extends string> {
  readonly to: ChartState<Event, Action>;
  readonly actions: readonly Action[];
}

/**
 * One state of a chart whose context never changes, stepped with XState's pure `transition()`. Each answer
 * is remembered, so the chart stays the only statement of the rules and yet a step costs one lookup.
 */
export class ChartState<Event extends string, Action extends string> {
  readonly name: string;
  readonly #chart: AnyStateMachine;
  readonly #snapshot: AnyMachineSnapshot;
  readonly #states: Map<string, ChartState<Event, Action>>;
  readonly #steps = new Map<Event, Step<Event, Action> | null>();

  static initial<Event extends string, Action extends string>(
    chart: AnyStateMachine,
    input?: unknown,
  ): ChartState<Event, Action> {
    return new ChartState(chart, initialTransition(chart, input)[0], new Map());
  }

  private constructor(
    chart: AnyStateMachine,
    snapshot: AnyMachineSnapshot,
    states: Map<string, ChartState<Event, Action>>,
  ) {
    this.name = String(snapshot.value);
    this.#chart = chart;
    this.#snapshot = snapshot;
    this.#states = states.set(this.name, this);
  }

  /** Null when the chart ignores this event here. */
  on(type: Event): Step<Event, Action> | null {
    let step = this.#steps.get(type);
    if (step === undefined) this.#steps.set(type, (step = this.#ask(type)));
    return step;
  }

  #ask(type: Event): Step<Event, Action> | null {
    if (this.#snapshot.status !== 'active' || !this.#snapshot.can({ type })) return null;
    const [next, actions] = transition(this.#chart, this.#snapshot, { type });
    return {
      to: this.#states.get(String(next.value)) ?? new ChartState(this.#chart, next, this.#states),
      actions: actions.map((action) => action.type as Action),
    };
  }
}
