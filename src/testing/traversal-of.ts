import {
  transition,
  type AnyEventObject,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type EventFromLogic,
  type InputFrom,
  type SnapshotFrom,
} from 'xstate';
import { getShortestPaths } from 'xstate/graph';
import { selectLicensing } from '../../machines/licensing/selectors.js';
import { ownIdOf } from './own-id-of.js';
import { sampleEventsOf } from './sample-events.js';

/** Options for the functions of `xstate/graph`. */
export interface Traversal<Chart extends AnyStateMachine> {
  readonly input?: InputFrom<Chart>;
  events(snapshot: SnapshotFrom<Chart>): EventFromLogic<Chart>[];
  serializeState(snapshot: SnapshotFrom<Chart>): string;
}

export interface TraversalOptions<Chart extends AnyStateMachine> {
  /** Your own events that need fields. Each replaces the samples of its type. */
  readonly events?: readonly EventFromLogic<Chart>[] | undefined;
  readonly input?: InputFrom<Chart> | undefined;
  /** Leaves out the events that lead back towards the start, without which `getSimplePaths` would never end. */
  readonly forwardOnly?: boolean | undefined;
}

interface Walk {
  readonly input?: unknown;
  /** What decides the chart's future besides its state. Times and counters would never repeat. */
  remembers(snapshot: AnyMachineSnapshot): unknown;
}

const nothing: Walk['remembers'] = () => null;

const WALKS: Readonly<Record<string, Walk>> = {
  session: {
    remembers: ({ context }) => [
      context.principal,
      !!context.identity,
      !!context.resumable,
      context.attempt > 0,
    ],
  },
  entitlement: { remembers: ({ context }) => [context.denial?.askable, context.terms.hasRunOut] },
  user: { remembers: ({ context }) => context.change?.kind },
  request: { input: { repeatable: true }, remembers: nothing },
  download: {
    input: { job: null, retries: 1 },
    remembers: ({ context }) => [context.setbacks, context.startOvers],
  },
  licensing: {
    input: { policy: { offlineFor: 3 * 86_400_000, grace: 0 } },
    remembers: (snapshot) => selectLicensing(snapshot as never).reason,
  },
  link: { remembers: ({ context }) => context.staysOpen },
  storage: {
    remembers: ({ context }) => [
      !!context.decision,
      !!context.draftDecision,
      !!context.base,
      context.isOutdated,
      !!context.error,
    ],
  },
  lease: { remembers: ({ context }) => !!context.status },
};

/**
 * The options with which `xstate/graph` walks one of our bare charts, or a machine of yours that hears their notices.
 *
 * ```ts
 * const paths = getShortestPaths(licensingMachine, traversalOf(licensingMachine));
 * ```
 */
export function traversalOf<Chart extends AnyStateMachine>(
  chart: Chart,
  options: TraversalOptions<Chart> = {},
): Traversal<Chart> {
  if (typeof chart?.transition !== 'function' || !chart.root)
    throw new TypeError('traversalOf() takes an XState 5 machine.');
  const walk = WALKS[ownIdOf(chart)];
  const { events: own = [], input = walk?.input as InputFrom<Chart>, forwardOnly } = options;
  const isOwn = ({ type }: AnyEventObject): boolean =>
    own.some((event: AnyEventObject) => event.type === type);
  const all = [...sampleEventsOf(chart).filter((event) => !isOwn(event)), ...own] as EventFromLogic<Chart>[];

  const traversal: Traversal<Chart> = {
    input,
    events: (snapshot: AnyMachineSnapshot) =>
      snapshot.status === 'active' ? all.filter((event) => snapshot.can(event)) : [],
    serializeState: (snapshot: AnyMachineSnapshot) =>
      JSON.stringify([snapshot.value, walk ? walk.remembers(snapshot) : snapshot.context]),
  };
  return forwardOnly ? withoutCycles(chart, traversal) : traversal;
}

function withoutCycles<Chart extends AnyStateMachine>(
  chart: Chart,
  traversal: Traversal<Chart>,
): Traversal<Chart> {
  const { events, serializeState } = traversal;
  const paths = getShortestPaths(chart as AnyStateMachine, traversal as never);
  const depths = new Map(paths.map(({ state, weight }) => [serializeState(state as never), weight]));
  const depthOf = (snapshot: unknown): number => depths.get(serializeState(snapshot as never)) ?? -1;
  return {
    ...traversal,
    events: (snapshot) =>
      events(snapshot).filter((event) => depthOf(transition(chart, snapshot, event)[0]) > depthOf(snapshot)),
  };
}
