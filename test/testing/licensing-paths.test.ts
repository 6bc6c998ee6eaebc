import { createActor } from 'xstate';
import * as assert from 'uvu/assert';
import {
  createLicensing,
  createLicensingMachine,
  openLicensing,
  selectLicensing,
} from '../../src/licensing/index.js';
import { licensingPath, licensingPaths } from '../../src/testing/index.js';
import { isOptional, licensingSteps } from '../../src/testing/licensing/steps.js';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('licensingPaths', 180_000);

const ACTIVATE = 'the user activates';
const WRONG_KEY = 'the user enters a wrong key';
const PAUSE = 'the vendor pauses the license';
const EXPIRE = 'the license expires';
const RENEW = 'the vendor renews the license';
const RESET = 'the vendor resets the license';
const OFFLINE = 'the app restarts offline';

const correct = {
  start: openLicensing,
  activate: (licensing, proof) => licensing.activate(proof),
  signOut: (licensing) => licensing.signOut(),
  check(licensing, { status, reason, isOnline, isEntitled }) {
    const snapshot = licensing.getSnapshot();
    assert.equal([snapshot.status, snapshot.reason, snapshot.isOnline], [status, reason, isOnline]);
    assert.is(licensing.hasLevel('pro'), isEntitled);
  },
  stop: (licensing) => licensing.close(),
  timeout: 30_000,
};

/** What `check` is told after each step. */
async function outcomesOf(steps, variant) {
  const seen = [];
  await licensingPath(steps, variant).run({
    ...correct,
    check: (_, { status, reason, isOnline }) => seen.push(reason ?? (isOnline ? 'online' : status)),
  });
  return seen.slice(1);
}

for (const dialect of DIALECTS) {
  for (const user of ['license', 'account']) {
    test(`${dialect}, ${user}: the paths take every step, shortest first, and a correct app passes them`, async () => {
      const paths = licensingPaths({ dialect, user });
      const lengths = paths.map(({ steps }) => steps.length);
      assert.equal(
        [...new Set(paths.flatMap(({ steps }) => steps))].sort(),
        Object.keys(licensingSteps)
          .filter((step) => !isOptional(step))
          .sort(),
      );
      assert.is(new Set(paths.map(({ name }) => name)).size, paths.length);
      assert.equal(
        lengths,
        lengths.toSorted((one, other) => one - other),
      );
      for (const path of paths) await path.run(correct);
      console.log(`REPORT: licensingPaths() gives ${paths.length} paths for ${dialect} and ${user}`);
    });
  }
}

for (const [dialect, user] of [
  ['flat', 'account'],
  ['envelope', 'license'],
]) {
  test(`${dialect}, ${user}: a correct app passes the paths with the optional steps`, async () => {
    const paths = licensingPaths({ dialect, user, with: 'all' }).filter(({ steps }) =>
      steps.some(isOptional),
    );
    const taken = new Set(paths.flatMap(({ steps }) => steps.filter(isOptional)));
    assert.is(taken.size, user === 'account' ? 7 : 5);
    for (const path of paths)
      await path.run({ ...correct, redeem: (licensing, key) => licensing.redeem(key) });
    console.log(`REPORT: ${paths.length} paths take an optional step for ${dialect} and ${user}`);
  });
}

test('check is told where each optional step must lead', async () => {
  const story = [
    ['the user signs up', 'active'],
    ['the vendor upgrades the license', 'upgraded'],
    ['the app restarts with a locked keychain', 'signedOut'],
    ['the keychain is unlocked', 'upgraded'],
    [EXPIRE, 'locked'],
    ['the user redeems a key', 'active'],
    ['a second tab signs out', 'signedOut'],
    ['a second tab activates', 'active'],
  ];
  const seen = [];
  await licensingPath(
    story.map(([step]) => step),
    { user: 'account' },
  ).run({
    ...correct,
    check(licensing, { status, isUpgraded }) {
      assert.equal([licensing.status, licensing.hasLevel('upgraded')], [status, isUpgraded]);
      seen.push(isUpgraded ? 'upgraded' : status);
    },
  });
  assert.equal(
    seen.slice(1),
    story.map(([, outcome]) => outcome),
  );
});

test('check is told where each step must lead', async () => {
  const story = [
    [WRONG_KEY, 'signedOut'],
    [ACTIVATE, 'online'],
    [OFFLINE, 'active'],
    ['the allowance runs out', 'offline'],
    ['the clock is set back', 'clock'],
    ['the app restarts online', 'online'],
    [PAUSE, 'paused'],
    [OFFLINE, 'paused'],
    ['the vendor unpauses the license', 'paused'],
    ['the network returns', 'online'],
    [EXPIRE, 'expired'],
    [RENEW, 'online'],
    [RESET, 'reset'],
    ['the app restarts online', 'reset'],
    [ACTIVATE, 'online'],
    ['the vendor revokes the license', 'revoked'],
    [WRONG_KEY, 'revoked'],
    ['the user signs out', 'signedOut'],
  ];
  const steps = story.map(([step]) => step);
  assert.equal(
    await outcomesOf(steps),
    story.map(([, outcome]) => outcome),
  );
});

test('the dialect and the kind of user reach the wire, and decide what can be known', async () => {
  assert.equal(await outcomesOf([ACTIVATE, RESET], { dialect: 'envelope' }), ['online', 'revoked']);
  assert.equal(await outcomesOf([ACTIVATE, PAUSE], { user: 'account' }), ['online', 'expired']);
  let emulator;
  await licensingPath([ACTIVATE], { dialect: 'envelope', user: 'account' }).run({
    ...correct,
    start: (options, given) => ((emulator = given), openLicensing(options)),
  });
  assert.equal([emulator.dialect, emulator.runCount('authorizeByCredentials')], ['envelope', 1]);
});

test("an app needs only start and check, and may run the chart itself, with the paths' options over its own", async () => {
  const own = {
    appName: 'mine',
    balancerUrl: 'http://127.0.0.1:1/',
    offlineFor: 5,
    recheckAfter: 5,
    grace: 1e9,
  };
  const actors = [];
  await licensingPath([WRONG_KEY, ACTIVATE, OFFLINE, 'the allowance runs out', 'the user signs out']).run({
    start(options) {
      actors.push(createActor(createLicensingMachine({ ...own, ...options }), { inspect: options.inspect }));
      return actors.at(-1).start();
    },
    check: (actor, { status }) => assert.is(selectLicensing(actor.getSnapshot()).status, status),
    timeout: 30_000,
  });
  assert.equal(
    actors.map((actor) => actor.getSnapshot().status),
    ['done', 'done'],
  );
});

test('a failure tells the story up to its step, and everything is cleaned up', async () => {
  let emulator;
  let stops = 0;
  const run = licensingPath([ACTIVATE, OFFLINE, 'the allowance runs out', 'the network returns']).run({
    start: (options, given) => ((emulator = given), openLicensing(options)),
    check: (_, { reason }) => assert.is(reason, null, 'still unlocked'),
    stop: () => stops++,
    timeout: 1_000,
  });
  const story = /offline -> active, offline\n {2}the allowance runs out -> locked, offline\nstill unlocked$/;
  await rejection(run, { message: story });
  assert.equal([stops, emulator.openConnections], [2, 0]);
});

test('levels and seed reach the emulator', async () => {
  const seen = [];
  await licensingPath([ACTIVATE]).run({
    ...correct,
    levels: ['gold'],
    seed: { variables: { theme: 'dark' } },
    async check(licensing, { isEntitled }) {
      if (isEntitled)
        seen.push(licensing.hasLevel('gold'), await (await licensing.session()).getVariable('theme'));
    },
  });
  assert.equal(seen, [true, 'dark']);
});

test('without keeps a step out of every path', () => {
  const steps = licensingPaths({ without: [EXPIRE] }).flatMap((path) => path.steps);
  assert.ok(steps.includes(PAUSE) && !steps.includes(EXPIRE) && !steps.includes(RENEW));
});

test('an app that is wired wrongly is told how', async () => {
  const run = (steps, app) => licensingPath(steps).run({ ...correct, timeout: 1_000, ...app });
  await rejection(run([], { start: createLicensing }), { message: /No licensing was seen/ });
  await rejection(run([ACTIVATE], { activate() {} }), { message: /did not pass on to activate/ });
  await rejection(run([ACTIVATE, 'the user signs out'], { signOut() {} }), {
    message: /Licensing is active/,
  });
  await rejection(run([ACTIVATE], { activate: (app, key) => app.activate(key).then(app.close) }), {
    message: /has closed its licensing/,
  });
});

test('bad input is refused with its cause', async () => {
  assert.throws(
    () => licensingPath(['the sky falls']),
    /steps must be an array of these: 'the user activates'/,
  );
  assert.throws(() => licensingPaths({ without: PAUSE }), /without must be an array/);
  assert.throws(() => licensingPaths({ dialect: 'round' }), /dialect must be 'flat' or 'envelope'/);
  assert.throws(() => licensingPaths({ user: 'guest' }), /user must be 'license' or 'account'/);
  assert.throws(() => licensingPaths({ account: true }), /only these: dialect, user, without/);
  assert.throws(() => licensingPaths(null), /must be an object/);
  assert.throws(() => licensingPath([ACTIVATE, RENEW]), /Step 2, .* cannot happen while .* the license good/);
  await rejection(licensingPath([]).run({}), { message: /start and check/ });
});

test.run();
