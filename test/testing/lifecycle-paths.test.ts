import { readFileSync } from 'node:fs';
import { createActor, createMachine } from 'xstate';
import * as assert from 'uvu/assert';
import { entitlementMachine } from '../../machines/index.js';
import { createSession, createSessionMachine, openSession, sessionOf } from '../../src/index.js';
import { lifecyclePath, lifecyclePaths, trackCoverage } from '../../src/testing/index.js';
import { lifecycleSteps } from '../../src/testing/lifecycle-steps.js';
import { defer, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('The path helpers of /testing', 180_000);

const PAUSE = 'the vendor pauses the license';
const UNPAUSE = 'the vendor unpauses the license';
const correct = {
  start: (options) => openSession(options),
  check: (session, { isEntitled }) => assert.is(session.hasLevel('pro'), isEntitled),
  timeout: 30_000,
};

async function signIn(session, options) {
  await session.connect();
  await session.initialize(options);
  await session.authorizeByLicense(options.license);
  return session;
}

test('the paths are those of the first release, which users have tests of', () => {
  const released = readFileSync(new URL('released-paths.txt', import.meta.url), 'utf8');
  assert.equal(
    lifecyclePaths().map(({ name }) => name),
    released.trim().split(/\r?\n/),
  );
});

test('a correct app passes every path', async () => {
  for (const path of lifecyclePaths()) await path.run(correct);
});

test('once paths have failed, later ones fail quickly, and another app gets the whole wait again', async () => {
  const paths = lifecyclePaths();
  async function triesOn(path) {
    let tries = 0;
    await rejection(
      path.run({ ...correct, check: () => assert.unreachable(`try ${++tries}`), timeout: 1_000 }),
      {
        message: /the app starts.*\ntry \d+$/,
      },
    );
    return tries;
  }
  const tries = [];
  for (const path of paths) tries.push(await triesOn(path));
  assert.ok(Math.max(...tries.slice(3)) <= 16, tries.join());

  let slowTries = 0;
  await paths[0].run({ ...correct, check: () => assert.ok(++slowTries > 50) });
});

test('a check that waits by itself before it fails still ends at the timeout', async () => {
  let tries = 0;
  const check = () => new Promise((_, reject) => setTimeout(reject, 60, new Error(`try ${++tries}`)));
  await rejection(lifecyclePath([]).run({ ...correct, check, timeout: 100 }), { message: /try [12]$/ });
});

test('the paths take every step, and have different names', () => {
  const paths = lifecyclePaths();
  assert.equal([...new Set(paths.flatMap(({ steps }) => steps))].sort(), Object.keys(lifecycleSteps).sort());
  assert.is(new Set(paths.map(({ name }) => name)).size, paths.length);
  console.log(`REPORT: lifecyclePaths() gives ${paths.length} paths`);
});

test('without keeps a step out of every path', () => {
  const steps = lifecyclePaths({ without: [PAUSE] }).flatMap((path) => path.steps);
  assert.ok(steps.length > 0 && !steps.includes(PAUSE) && !steps.includes(UNPAUSE));
  assert.equal(
    lifecyclePaths({ without: Object.keys(lifecycleSteps) }).map(({ name }) => name),
    ['the app starts'],
  );
});

test('check is told where each step must lead', async () => {
  const seen = [];
  const steps = ['the server loses the session', 'the grace runs out', 'the client reconnects', PAUSE];
  await lifecyclePath(steps).run({ ...correct, check: (_, expected) => seen.push(Object.values(expected)) });
  assert.equal(seen, [
    ['the app starts', 'authorized', true, 'valid', true],
    [steps[0], 'backingOff', false, 'valid', true],
    [steps[1], 'backingOff', false, 'none', false],
    [steps[2], 'authorized', true, 'valid', true],
    [steps[3], 'authorized', true, 'paused', false],
  ]);
});

test('an app that reads its license only once fails at the step that shows it, and is cleaned up', async () => {
  let [emulator, isStopped] = [undefined, false];
  const run = lifecyclePath(['the link breaks', 'the client reconnects', PAUSE, UNPAUSE]).run({
    async start(options, given) {
      emulator = given;
      return { isUnlocked: (await openSession(options)).hasLevel('pro') };
    },
    check: (app, { isEntitled }) => assert.is(app.isUnlocked, isEntitled, 'still unlocked'),
    stop: () => (isStopped = true),
    timeout: 1_000,
  });
  const error = await rejection(run, {
    message: /pauses the license -> authorized, entitlement paused\nstill/,
  });
  assert.equal([error.cause.message, isStopped, emulator.openConnections], ['still unlocked', true, 0]);
});

test('a check is tried again until a slow app has caught up', async () => {
  let tries = 0;
  await lifecyclePath([]).run({ ...correct, check: async () => assert.is(++tries, 3) });
  assert.is(tries, 3);
});

test('an app may quit once the user is not entitled, but not before', async () => {
  const seen = [];
  const quitter = (event) => ({
    async start(options) {
      const session = await openSession(options);
      session.on(event, () => session.shutdown());
    },
    check: (_, { step }) => seen.push(step),
    timeout: 1_000,
  });
  await lifecyclePath([PAUSE, UNPAUSE]).run(quitter('entitlement'));
  assert.equal(seen, ['the app starts', PAUSE]);
  await rejection(lifecyclePath(['the link breaks']).run(quitter('reconnecting')), {
    message: /The session is closed/,
  });
});

test("a session inside the app's own machine is found", async () => {
  await lifecyclePath(['the link breaks', 'the grace runs out', 'the client reconnects', PAUSE]).run({
    ...correct,
    async start(options) {
      const app = createMachine({ invoke: { id: 'licensing', src: createSessionMachine(options) } });
      const actor = createActor(app, { clock: options.clock, inspect: options.inspect }).start();
      defer(() => actor.stop());
      const session = await signIn(sessionOf(actor.getSnapshot().children.licensing), options);
      await session.setPanelEventsSubscription(true);
      return session;
    },
  });
});

test('levels and seed reach the emulator', async () => {
  const seen = [];
  await lifecyclePath([]).run({
    ...correct,
    levels: ['gold'],
    seed: { variables: { theme: 'dark' } },
    check: async (session) => seen.push(session.hasLevel('gold'), await session.getVariable('theme')),
  });
  assert.equal(seen, [true, 'dark']);
});

test('an app that is wired wrongly is told how', async () => {
  const run = (start) => lifecyclePath([]).run({ start, check() {}, timeout: 20 });
  await rejection(
    run(() => {}),
    { message: /No session was seen/ },
  );
  await rejection(
    run((options) => signIn(createSession(options), options)),
    { message: /hears no panel events/ },
  );
});

test('bad input is refused with its cause', async () => {
  assert.throws(() => lifecyclePath(['the sky falls']), /steps must be an array of these: 'the link breaks'/);
  assert.throws(() => lifecyclePaths({ without: PAUSE }), /without must be an array/);
  assert.throws(() => lifecyclePath([UNPAUSE]), /Step 1, .* cannot happen while .* the license active/);
  await rejection(lifecyclePath([]).run({}), { message: /start and check/ });
  await rejection(lifecyclePath([]).run({ ...correct, timeout: -1 }), { message: /timeout must be/ });
});

test('coverage names the transitions that were taken and those that were not', () => {
  const coverage = trackCoverage([entitlementMachine]);
  const actor = createActor(entitlementMachine, { inspect: coverage.inspect }).start();
  actor.send({ type: 'revoked', reason: 'LicenseDeleted' });
  actor.send({ type: 'paused', reason: 'LicensePaused' });
  assert.equal(coverage.taken, ['entitlement.none: revoked']);
  assert.ok(coverage.missed.includes('entitlement.none: granted [isEntitling]'));
  assert.not(coverage.missed.includes('entitlement.none: revoked'));
});

test.run();
