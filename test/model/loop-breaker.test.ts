import * as assert from 'uvu/assert';
import { assign, createActor, createMachine } from 'xstate';
import { createLoopBreaker } from '../../scripts/mutation/loop-breaker.js';
import { settingsOf } from '../../src/session/settings-of.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf("The mutation run's loop breaker");

// It ends by itself, so that a breaker that does nothing fails the test and does not hang it.
const spinner = createMachine({
  context: { turns: 0 },
  initial: 'resting',
  states: {
    resting: { on: { spin: 'spinning' } },
    spinning: {
      always: {
        guard: ({ context }) => context.turns < 20_000,
        actions: assign({ turns: ({ context }) => context.turns + 1 }),
      },
    },
  },
});

test('it fails a looping chart, although the inspect option swallows what is thrown', () => {
  const { inspect } = settingsOf({ inspect: createLoopBreaker() });
  const actor = createActor(spinner, { inspect });
  const errors = [];
  actor.subscribe({ error: ({ message }) => errors.push(message) });
  actor.start().send({ type: 'spin' });
  assert.equal(errors, ['The chart loops']);
});

test.run();
