import * as assert from 'uvu/assert';
import { createActor, createMachine } from 'xstate';
import { trackCoverage } from '../../src/testing/index.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf("coverage of an application's own chart");

/** What one push takes and misses. The actor runs a copy of the chart, as it does after any `provide`. */
function coverageOf(push, guards = {}) {
  const door = createMachine({ id: 'door', initial: 'shut', states: { shut: { on: { push } }, open: {} } });
  const coverage = trackCoverage([door]);
  createActor(door.provide({ guards }), { inspect: coverage.inspect }).start().send({ type: 'push' });
  return { taken: coverage.taken, missed: coverage.missed };
}

test('a guard with parameters is named, and its fallback is not counted with it', () => {
  const push = [{ guard: { type: 'isHarderThan', params: 5 }, target: 'open' }, { target: 'shut' }];
  assert.equal(coverageOf(push, { isHarderThan: () => true }), {
    taken: ['door.shut: push [isHarderThan]'],
    missed: ['door.shut: push'],
  });
});

test('branches that would share a name are counted apart', () => {
  const push = [false, true, false].map((passes) => ({ guard: () => passes, target: 'open' }));
  assert.equal(coverageOf(push), {
    taken: ['door.shut: push [guard] #2'],
    missed: ['door.shut: push [guard]', 'door.shut: push [guard] #3'],
  });
});

test.run();
