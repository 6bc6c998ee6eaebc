// The paths are short and keep to a theme. These are long and mix every move, to catch what falls between themes.
import fc from 'fast-check';
import { suiteOf } from '../support/harness.js';
import { AUTHORIZED, GOING_WELL, lifecycleModel } from './lifecycle/models.js';
import { worldAfter } from './rig/model.js';
import { runPath } from './rig/run-path.js';

const SEED = Number(process.env.MODEL_SEED ?? 1);
const WALKS = Number(process.env.MODEL_WALKS ?? 100);

const test = suiteOf('Random walks', 30_000 + WALKS * 2_000);
const model = lifecycleModel('every move', { attempts: 4 });

/** Left to chance alone, a session would be closed most of the time. */
function weightOf(name) {
  if (/shuts down|4100|not JSON|our version|15 s|InvalidAPIKey|app connects/.test(name)) return 1;
  return GOING_WELL.test(name) ? 24 : 4;
}

function walk(choices) {
  const moves = [...AUTHORIZED];
  let world = moves.reduce((before, name) => worldAfter(model, before, name), model.world);
  for (const choice of choices) {
    const possible = Object.keys(model.moves).filter((name) => model.moves[name].when(world));
    const weighted = possible.flatMap((name) => Array(weightOf(name)).fill(name));
    moves.push(weighted[choice % weighted.length]);
    world = worldAfter(model, world, moves.at(-1));
  }
  return { model, moves };
}

test('the session does what the protocol demands along long random walks', async () => {
  const choices = fc.array(fc.noBias(fc.nat()), { minLength: 40, maxLength: 40 });
  for (const sample of fc.sample(choices, { seed: SEED, numRuns: WALKS })) await runPath(walk(sample));
});

test.run();
