// Puts a mutant in place of a chart, in this process's memory only. Import it before any session is made.
import { StateMachine, type AnyStateMachine, type InspectionEvent } from 'xstate';
import { ChartState } from '../../src/calls/stepper.js';

/** The latest copy that `provide` made of each chart. The engine may keep one for good. */
const copies = new Map<string, AnyStateMachine>();
let initialStates = new Map<string, ChartState<string, string>>();

// The engine remembers a stepped chart's first state for ever, so it is given one that follows the graft.
const { initial } = ChartState;
ChartState.initial = ((chart: AnyStateMachine, input: unknown) => {
  const key = JSON.stringify([chart.id, input]);
  const present = (): object =>
    initialStates.get(key) ?? initialStates.set(key, initial(chart, input)).get(key);
  return {
    get name() {
      return present().name;
    },
    on: (event: string) => present().on(event),
  };
}) as never;

/** An inspector that finds the copies. */
export function noteCopies(event: InspectionEvent): void {
  const { logic } = event.actorRef as { logic?: unknown };
  if (logic instanceof StateMachine) copies.set(logic.id, logic);
}

/** Runs `work` with `config` as the chart's configuration. */
export async function withGraft<Result>(
  chart: AnyStateMachine,
  config: object,
  work: () => Promise<Result>,
): Promise<Result> {
  const originals = [...new Set([chart, copies.get(chart.id) ?? chart])].map((host) => [host, { ...host }]);
  for (const [host] of originals) Object.assign(host, new StateMachine(config, host.implementations));
  initialStates = new Map();
  try {
    return await work();
  } finally {
    for (const [host, fields] of originals) Object.assign(host, fields);
    initialStates = new Map();
  }
}
