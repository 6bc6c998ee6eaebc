import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { SimulatedClock, createActor, fromPromise } from 'xstate';
import { gateMachine } from '../../machines/gate/chart.js';
import { Sealed } from '../../machines/sealed.js';
import { trackCoverage } from '../../src/testing/track-coverage.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf("the gate's chart");
const one = fc.constantFrom;
const SECRET = 'A-SECRET-KEY';

const facts = fc.record({
  access: one('checking', 'open', 'open', 'shut', 'shut', 'shut', 'shut'),
  view: one('key', 'key', 'key', 'paused'),
  userId: one(undefined, undefined, null, 'first', 'second'),
  hasProblem: fc.boolean(),
  warnings: one([], ['problem'], ['expiry', 'problem']),
  isCardTaken: one(false, false, false, true),
});
const move = fc.oneof(
  { weight: 3, arbitrary: fc.record({ type: one('facts'), facts }) },
  { weight: 3, arbitrary: fc.record({ type: one('call'), method: one('activate', 'redeem', 'signOut') }) },
  { weight: 3, arbitrary: fc.record({ type: one('end'), how: one('success', 'refusal', 'outage') }) },
  fc.record({ type: one('choose'), form: one('signUp', null) }),
  { weight: 4, arbitrary: fc.record({ type: one('edit', 'dismiss', 'claim', 'detach', 'wait', 'wait') }) },
);

test('under any order of events it keeps its rules, and every transition is taken', async () => {
  const coverage = trackCoverage([gateMachine]);

  async function play(moves) {
    const clock = new SimulatedClock();
    let end;
    let cancels = 0;
    const call = fromPromise(({ input: { method } }) =>
      new Promise((resolve) => (end = resolve)).then((how) => ({
        method,
        error: how === 'success' ? null : new Sealed(SECRET),
        staleAfter: how === 'outage' ? 1000 : null,
        needsKey: false,
      })),
    );
    const chart = gateMachine.provide({ actors: { call }, actions: { cancelCall: () => cancels++ } });
    const actor = createActor(chart, { clock, inspect: coverage.inspect }).start();
    let told;

    for (const event of moves) {
      const before = actor.getSnapshot();
      cancels = 0;
      if (event.type === 'wait') clock.increment(60_000);
      else if (event.type === 'end') await new Promise((resolve) => setImmediate(resolve, end?.(event.how)));
      else actor.send({ ...event, argument: new Sealed(SECRET) });
      if (event.type === 'facts' || event.type === 'detach') told = event.facts;

      const state = actor.getSnapshot();
      const { view, chosen, outcome, userId, facts } = state.context;
      assert.is(state.matches('open'), told?.access === 'open', 'open exactly while the user is in');
      if (told?.access === 'shut') assert.ok(state.matches(facts.isCardTaken ? 'standingBy' : 'card'));
      if (state.matches({ card: 'ready' })) assert.is(view, chosen ?? told.view, 'the card is up to date');
      if (state.matches({ card: 'calling' })) assert.is(view, before.context.view, 'the card holds still');
      if (!state.matches('card')) assert.equal([chosen, outcome], [null, null], 'nothing is left for later');
      if (userId !== before.context.userId) assert.is(chosen, null, "a new user gets nobody's form");
      if (event.type === 'wait') assert.not.ok(outcome?.staleAfter, "an outage's error has gone");
      assert.is(cancels, Number(event.type === 'choose' && before.matches('card')), 'only the user cancels');
      assert.not.match(JSON.stringify(state), SECRET);
    }
  }

  await fc.assert(fc.asyncProperty(fc.array(move, { minLength: 0, maxLength: 60, size: 'max' }), play), {
    seed: 1,
    numRuns: 300,
  });
  assert.equal(coverage.missed, []);
});

test.run();
