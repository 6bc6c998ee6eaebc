import { ChartPosition } from '../../../src/testing/chart-position.js';
import { coveringPaths } from '../../../src/testing/covering-paths.js';

/** One thing that the application, the server, the network or the clock can do. */
export interface Move {
  /** Whether it is possible in this world. */
  when(world): unknown;
  /** Does it to the real session. Time passes by itself, as far as `expect` moved `world.now`. */
  act?(scene, before, after): unknown;
  /**
   * Changes the world as the protocol demands, and lists in `wire`, `settled` and `events` what must be seen.
   * It also lists in `cues` the events that this is to the chart. Nothing flows back from the chart.
   */
  expect(world): void;
}

export interface Model {
  name: string;
  /** The charts whose mutants it is run against. By default, those that no other model names. */
  subjects?: string[];
  dialect?: 'flat' | 'envelope';
  /** Sets up something other than a session. */
  start?(model, options): Promise<object>;
  options?(scene): object;
  /** Picks, by its input, the call or download whose states are read from an inspector. */
  follows?(input): boolean;
  /** Unchecked work before the first move. */
  prepare?(scene): Promise<void>;
  /** The bare charts that the search walks. */
  charts: { key: string; labels: readonly string[]; after(cues): Model['charts'] };
  /** A flat record, which is copied for each move. */
  world: object;
  /** All of a world that decides what can happen next. */
  key(world): unknown;
  /** What must be seen of a world, besides the three lists. */
  view(world): object;
  /** The part of `view` that the bare charts can tell by themselves. */
  viewOfCharts?(charts): object;
  moves: Record<string, Move>;
  /** Each move is also tried once for each value of this. `world.last` is the move before. */
  context?(world): unknown;
  /** Made before the search begins. */
  opening?: string[];
  /** The moves that the search tries. The default is all. */
  explore?: string[];
  /** Moves that end a path, and bring to light what the session remembers. */
  ending?(world, move: (name: string) => object): void;
}

/** `Model.charts` for a chart that stands alone. Its first cue may be `{ type: 'start', input }`. */
export function soloChart(chart, position = ChartPosition.start(chart), labels = [], starts = new Map()) {
  return {
    key: `${position.state} ${JSON.stringify(position.snapshot.context)}`,
    state: position.state,
    labels,
    after(cues) {
      let at = position;
      const taken = [];
      for (const cue of cues) {
        if (cue.type === 'start') {
          const key = JSON.stringify(cue.input);
          at = starts.get(key) ?? starts.set(key, ChartPosition.start(chart, cue.input)).get(key);
        } else {
          taken.push(at.on(cue).label);
          at = at.on(cue).to;
        }
      }
      return soloChart(chart, at, taken, starts);
    },
  };
}

export function worldAfter(model: Model, before, name: string) {
  const world = { now: 0, ...before, last: name, wire: [], settled: [], events: [], detours: [], cues: [] };
  if (!model.moves[name].when(world)) throw new Error(`In "${model.name}", "${name}" is not possible here`);
  model.moves[name].expect(world);
  return world;
}

export function expectedView(model: Model, world) {
  const { wire, settled, events } = world;
  return {
    wire: wire.toSorted(),
    settled: settled.toSorted(),
    events: events.toSorted(),
    ...model.view(world),
  };
}

/**
 * Paths that between them take each step of the bare charts that the model's moves can cause, and show each
 * distinct result of each move. `onEdge` sees every edge of the graph, not only those of the paths.
 */
export function pathsOf(model: Model, onEdge = (_before, _move, _after) => {}) {
  const { moves, opening = [], explore = Object.keys(moves) } = model;
  function after(before, move) {
    const world = worldAfter(model, before.world, move);
    const state = { world, charts: before.charts.after(world.cues) };
    onEdge(before, move, state);
    return state;
  }
  const found = coveringPaths({
    start: opening.reduce(after, { world: model.world, charts: model.charts }),
    key: ({ world, charts }) => JSON.stringify([charts.key, model.key(world), model.context?.(world)]),
    moves: ({ world }) => explore.filter((name) => moves[name].when(world)),
    after,
    goals(before, move, { world: { wire, settled, events }, charts: { labels } }) {
      // Which call it was, and which attempt, would multiply the paths without trying another rule.
      const result = [wire, settled, events].join().replace(/\d+|\w+:/g, '');
      const course = labels.filter((label) => !label.includes('entitlement'));
      return [
        ...labels.map((label) => `${move} takes ${label}`),
        `${move} by ${course} after ${model.context?.(before.world)} shows ${result}`,
      ];
    },
  });
  return (explore.length > 0 ? found : [[]]).map((middle) => {
    const path = [];
    let { world } = model;
    const move = (name) => (path.push(name), (world = worldAfter(model, world, name)));
    [...opening, ...middle].forEach(move);
    model.ending?.(world, move);
    return { model, moves: path };
  });
}
