import * as assert from 'uvu/assert';
import { TestClock } from '../../src/testing/index.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('TestClock');

test('the clock runs each timer at its own moment, those set by other timers included', () => {
  const clock = new TestClock();
  const fired = [];
  const note = () => fired.push(clock.now());
  clock.setTimeout(note, 30);
  clock.setTimeout(() => clock.setTimeout(note, 5), 10);
  clock.clearTimeout(clock.setTimeout(note, 20));
  clock.setTimeout(note, 41);
  clock.advance(40);
  assert.equal([fired, clock.now(), clock.pending], [[15, 30], 40, 1]);
});

test('the clock throws rather than spin for ever', () => {
  const clock = new TestClock();
  const again = () => clock.setTimeout(again, 0);
  again();
  assert.throws(() => clock.advance(1), /keeps setting another/);
});

test('a delay that is no number counts as 0, and holds up no other timer', () => {
  const clock = new TestClock();
  const fired = [];
  for (const delay of [undefined, NaN, 5]) clock.setTimeout(() => fired.push(clock.now()), delay);
  clock.advance(10);
  assert.equal(fired, [0, 0, 5]);
});

test('the clock goes neither back nor by no number', () => {
  for (const time of [-1, NaN]) assert.throws(() => new TestClock().advance(time), /0 or more/);
});

test.run();
