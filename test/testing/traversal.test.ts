import * as assert from 'uvu/assert';
import { assign, createMachine } from 'xstate';
import {
  getAdjacencyMap,
  getPathsFromEvents,
  getShortestPaths,
  getSimplePaths,
  getStateNodes,
} from 'xstate/graph';
import * as machines from '../../machines/index.js';
import { traversalOf } from '../../src/testing/index.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('traversalOf', 120_000);

const { licensingMachine, selectLicensing } = machines;

/** These are passed through within a step, or need an input or a chart that loads late. Licensing has a test of its own. */
const UNREACHED = { link: ['creatingAccount'], storage: ['storage.comparing'] };

for (const chart of Object.values(machines).filter((each) => each.root)) {
  test(`xstate/graph walks the bare ${chart.id} chart`, () => {
    const paths = getShortestPaths(chart, traversalOf(chart));
    assert.is(Object.keys(getAdjacencyMap(chart, traversalOf(chart))).length, paths.length);
    assert.ok(getSimplePaths(chart, traversalOf(chart, { forwardOnly: true })).length >= paths.length);
    const events = paths
      .at(-1)
      .steps.slice(1)
      .map(({ event }) => event);
    const [replayed] = getPathsFromEvents(chart, events, traversalOf(chart));
    assert.equal(replayed.state.value, paths.at(-1).state.value);
    if (chart === licensingMachine) return;
    const reached = new Set(paths.flatMap(({ state }) => state._nodes.map(({ id }) => id)));
    assert.equal(
      getStateNodes(chart.root)
        .map(({ id }) => id)
        .filter((id) => !reached.has(id)),
      UNREACHED[chart.id] ?? [],
    );
  });
}

test('the walk of licensing reaches every status and every reason', () => {
  const shown = getShortestPaths(licensingMachine, traversalOf(licensingMachine)).map(({ state }) =>
    selectLicensing(state),
  );
  assert.equal(
    [...new Set(shown.map(({ status, reason }) => reason ?? status))].sort(),
    'active checking clock disconnected expired offline otherDevice paused reset revoked signedOut unavailable'.split(
      ' ',
    ),
  );
});

test("a machine of the application's gets the notices that it listens for, and its own events", () => {
  const parent = createMachine({
    initial: 'locked',
    states: {
      locked: {
        on: { 'licensing.*': { guard: ({ event }) => event.snapshot?.status === 'active', target: 'open' } },
      },
      open: { on: { save: { guard: ({ event }) => event.name.length > 0, target: 'saved' } } },
      saved: {},
    },
  });
  const paths = getShortestPaths(parent, traversalOf(parent, { events: [{ type: 'save', name: 'a' }] }));
  assert.equal(
    paths.map(({ state }) => state.value),
    ['locked', 'open', 'saved'],
  );
  assert.throws(() => traversalOf({}), /XState 5 machine/);
});

test("a machine of the application's may have the id of one of our charts", () => {
  for (const { id } of Object.values(machines).filter((each) => each?.root)) {
    const counter = createMachine({
      id,
      context: { count: 0 },
      on: { add: { actions: assign({ count: ({ context }) => Math.min(2, context.count + 1) }) } },
    });
    const counts = getShortestPaths(counter, traversalOf(counter)).map(({ state }) => state.context.count);
    assert.equal(counts, [0, 1, 2], id);
  }
});

test.run();
