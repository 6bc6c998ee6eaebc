import { inspect } from 'node:util';
import fc from 'fast-check';
import { Violation, World } from './world.js';

/** Before a move, it keeps the sockets from being served first. */
export const AT_ONCE = 'at once, ';

/** The first value of each is the plain one, towards which a failing story shrinks. */
const WORLD_CHOICES = {
  dialect: ['flat', 'flat', 'envelope'],
  users: ['licenses', 'licenses', 'accounts', 'accounts that need no license'],
  term: ['a month', '100 s', '100 s', 'for ever'],
  initDeadline: [15_000, 14_900],
};

const READINGS = {
  replyOrder: ['asked', 'reversed', { shuffle: 1 }, { shuffle: 2 }],
  eventOrder: ['inTurn', 'ahead'],
  repeatedId: ['answered', 'unanswered'],
  timeLeft: ['mixed', 'remainder', 'timestamp'],
  rounding: ['up', 'down'],
  clockSkew: [0, 0, 0, 40_000, -40_000, -3_600_000, 3_600_000],
  expiryEvent: ['sent', 'none'],
  missedEvents: ['lost', 'delivered'],
  currentLicense: [undefined, 'hides', 'reveals'],
  statusNumbers: ['statusPage', 'operationPages'],
  emptyLevels: ['sent', 'omitted'],
};

const choicesOf = (subject) => ({ ...WORLD_CHOICES, ...subject.choices, ...READINGS });

function settingOf(subject, given) {
  const plain = Object.entries(choicesOf(subject)).map(([name, [value]]) => [name, value]);
  const setting = { ...Object.fromEntries(plain), ...given };
  return {
    ...setting,
    readings: Object.fromEntries(Object.keys(READINGS).map((name) => [name, setting[name]])),
  };
}

/** The client draws its waits from `Math.random`, and a story must go the same way each time. */
function seededRandom() {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/**
 * Plays `{ moves, ...setting }` and gives the violation, if any. A `subject` has the `moves` by name, its own
 * `choices` of setting, an arbitrary `plot`, and `start(world)`, which gives an application with `finish` and `stop`.
 */
export async function play(subject, { moves, ...given }) {
  const { random } = Math;
  Math.random = seededRandom();
  const world = await World.start(settingOf(subject, given));
  let app;
  try {
    app = await subject.start(world);
    for (const move of moves) {
      if (!move.startsWith(AT_ONCE)) await world.settle();
      await subject.moves[move.replace(AT_ONCE, '')](world, app);
    }
    await world.settle();
    await app.finish();
    return undefined;
  } catch (error) {
    return error instanceof Violation ? error : new Violation('Nothing throws', error?.stack);
  } finally {
    world.judge = () => {};
    await app?.stop();
    await world.stop();
    Math.random = random;
  }
}

/** Each gives a simpler story. The moves go from the last, so that dropping one renumbers none that is still to be tried. */
function simplificationsOf({ moves, ...setting }) {
  const indexes = [...moves.keys()].reverse();
  const withMoves = (change) => (story) => ({ ...story, moves: change(story.moves) });
  const without =
    (name) =>
    ({ [name]: _plain, ...rest }) =>
      rest;
  return [
    ...indexes
      .filter((index) => moves[index].startsWith(AT_ONCE))
      .map((index) => withMoves((all) => all.with(index, all[index].replace(AT_ONCE, '')))),
    ...indexes.map((index) => withMoves((all) => all.toSpliced(index, 1))),
    ...Object.keys(setting).map(without),
  ];
}

/** Drops moves and choices for as long as the same rule is broken. */
export async function shrink(subject, failure) {
  const choices = choicesOf(subject);
  const unusual = Object.entries(failure.story).filter(([name, value]) => value !== choices[name]?.[0]);
  const start = { ...failure, story: Object.fromEntries(unusual) };
  let best = start;
  for (const simplify of simplificationsOf(start.story)) {
    const story = simplify(best.story);
    const violation = await play(subject, story);
    if (violation?.rule === failure.violation.rule) best = { ...best, story, violation };
  }
  return best === start ? best : shrink(subject, best);
}

/** Story number `seed` is always the same one, so a run's seed is that of its first story. */
export function storyOf(subject, seed) {
  const choices = Object.entries(choicesOf(subject)).map(([name, values]) => [
    name,
    fc.constantFrom(...values),
  ]);
  const stories = fc.record(
    { ...Object.fromEntries(choices), moves: subject.plot },
    { noNullPrototype: true },
  );
  return fc.sample(fc.noBias(stories), { seed, numRuns: 1 })[0];
}

/** Plays story number `seed`, and gives it as it was drawn if it fails. */
export async function failureOf(subject, seed) {
  const story = storyOf(subject, seed);
  const violation = await play(subject, story);
  return violation && { seed, story, violation };
}

/** The story as `play` takes it, ready to be pasted into a test. */
export function describe({ seed, story, violation }) {
  return `${seed === undefined ? '' : `Story ${seed}. `}${violation.message}\n${inspect(story, { breakLength: 60, compact: 1, maxArrayLength: null })}`;
}
