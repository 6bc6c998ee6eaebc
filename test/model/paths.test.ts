import * as assert from 'uvu/assert';
import { trackCoverage, transitionsOf } from '../../src/testing/index.js';
import { suiteOf } from '../support/harness.js';
import { charts, models } from './models.js';
import { pathsOf } from './rig/model.js';
import { runPath } from './rig/run-path.js';

const test = suiteOf('Paths through the charts, against the real client', 300_000);
const coverage = trackCoverage(charts);
const total = { paths: 0, moves: 0, edges: 0 };

for (const model of models) {
  test(`${model.name}: each move shows what the protocol demands`, async () => {
    const paths = pathsOf(model, (before, move, after) => {
      total.edges++;
      // Far more edges are searched than are run, and on these the charts at least must agree.
      if (!model.viewOfCharts) return;
      const expected = model.view(after.world);
      for (const [key, value] of Object.entries(model.viewOfCharts(after.charts))) {
        if (value !== expected[key])
          assert.is(value, expected[key], `${key} after "${move}" in ${before.charts.session.state}`);
      }
    });
    assert.ok(paths.length > 0);
    for (const path of paths) await runPath(path, { inspect: coverage.inspect });
    total.paths += paths.length;
    total.moves += paths.flatMap(({ moves }) => moves).length;
  });
}

test('the paths took every transition of every chart', () => {
  const { taken, missed } = coverage;
  const counts = charts.map((chart) => {
    const names = transitionsOf(chart).map(({ name }) => name);
    assert.is(new Set(names).size, names.length, `Two transitions of ${chart.id} share a name`);
    return `${chart.id} ${names.filter((name) => taken.includes(name)).length}/${names.length}`;
  });
  console.log(
    `REPORT: ${taken.length} of ${taken.length + missed.length} transitions (${counts.join(', ')})`,
  );
  console.log(`REPORT: ${total.paths} paths of ${total.moves} moves in all, from ${total.edges} searched`);
  assert.equal(missed, [], 'No path takes these. Add a move that does, or delete them from the chart');
});

test.run();
