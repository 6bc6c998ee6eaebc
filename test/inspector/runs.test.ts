import * as assert from 'uvu/assert';
import { licensingMachine } from '../../machines/index.js';
import { suiteOf } from '../support/harness.js';
import { runsOf } from './scene.js';

const test = suiteOf("the inspector's choice of an application");

/** A page that opened at time 100, and applications that start and stop at the next free time. */
function page(now = 100) {
  const runs = runsOf([]);
  runs.reset(100);
  let count = 0;
  function start(appName: string) {
    const sessionId = `${++count}/x:0`;
    const machine = JSON.stringify({ id: 'licensing', description: licensingMachine.root.description });
    const state = JSON.stringify({
      value: 'any',
      tags: [],
      event: { type: 'xstate.init' },
      context: { appName },
    });
    runs.add({ type: 'service.register', sessionId, at: ++now, id: 'licensing', machine, state });
    return sessionId;
  }
  const stop = (sessionId: string) => runs.add({ type: 'service.stop', sessionId, at: ++now });
  return { runs, start, stop, shown: () => runs.follow()?.key };
}

test('each is named, and a second one does not take over', () => {
  const { runs, start, shown } = page();
  const first = start('editor');
  assert.is(shown(), first);
  start('player');
  assert.is(shown(), first);
  assert.equal(
    runs.all.map(({ name }) => name),
    ['editor', 'player'],
  );
});

test('the page follows a restart of the application on show, also one that overlaps it', () => {
  const { start, stop, shown } = page();
  const first = start('editor');
  start('player');
  assert.is(shown(), first);
  stop(first);
  assert.is(shown(), first);
  const second = start('editor');
  assert.is(shown(), second);
  const third = start('editor');
  assert.is(shown(), second);
  stop(second);
  assert.is(shown(), third);
});

test('a choice holds against other applications, through its restart and that of the inspector', () => {
  const { runs, start, stop, shown } = page();
  start('editor');
  const chosen = start('player');
  runs.choose(chosen);
  stop(chosen);
  start('mailer');
  assert.is(shown(), chosen);
  const restarted = start('player');
  assert.is(shown(), restarted);
  runs.reset(200);
  const first = start('editor');
  assert.is(shown(), first);
  const again = start('player');
  assert.is(shown(), again);
});

test('another instance that was already running is no restart', () => {
  const { runs, start, stop, shown } = page();
  start('editor');
  const chosen = start('editor');
  start('editor');
  runs.choose(chosen);
  stop(chosen);
  assert.is(shown(), chosen);
});

test('a run that was chosen after its end stays until a new one of its name starts', () => {
  const { runs, start, stop, shown } = page();
  const ended = start('editor');
  stop(ended);
  start('editor');
  runs.choose(ended);
  assert.is(shown(), ended);
  const next = start('editor');
  assert.is(shown(), next);
});

test('a page that is opened late passes over what had ended', () => {
  const { start, stop, shown } = page(0);
  const ended = start('editor');
  assert.is(shown(), ended);
  const running = start('player');
  stop(ended);
  assert.is(shown(), running);
});

test('only the latest runs that have ended are kept', () => {
  const { runs, start, stop } = page();
  const running = start('player');
  for (let count = 0; count < 50; count++) stop(start('editor'));
  assert.is(runs.all.length, 12);
  assert.is(runs.all[0].key, running);
});

test.run();
