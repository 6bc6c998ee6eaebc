import * as assert from 'uvu/assert';
import { SimulatedClock, createActor, waitFor } from 'xstate';
import {
  callEvent,
  resumeEvent,
  selectEntitlement,
  selectHasLevel,
  selectIsRecovering,
  selectState,
  sessionOf,
  signInEvents,
} from '../../src/index.js';
import { DIALECTS, defer, suiteOf } from '../support/harness.js';
import { nextNotice, outcomeOf, run, signedIn, wired } from './embedded.js';

const test = suiteOf('the chart under createActor');

/** Each state that the actor rests in from now on, with its tags. */
function trace(actor) {
  const steps: string[] = [];
  actor.subscribe((snapshot) => {
    const step = `${selectState(snapshot)}: ${[...snapshot.tags].sort().join(' ')}`;
    if (step !== steps.at(-1)) steps.push(step);
  });
  return steps;
}

for (const dialect of DIALECTS) {
  test(`${dialect}: events sent in one tick take it through a whole lifecycle, told by its tags`, async () => {
    const { emulator, machine, signIn } = await wired({ dialect });
    const actor = run(machine);
    const steps = trace(actor);
    await signedIn(actor, signIn);
    assert.equal(selectEntitlement(actor.getSnapshot()).levels, ['pro']);

    const ended = nextNotice(actor, 'session.shutdown');
    actor.send({ type: 'shutdown' });
    assert.equal(await ended, { type: 'session.shutdown', code: null, reason: '', error: null });
    assert.equal(steps, [
      'balancerLookup: dialing',
      'connecting: dialing',
      'awaitingInit: connected ready',
      'initialized: connected initialized ready',
      'authorized: authorized connected initialized ready',
      'shuttingDown: down',
      'closed: down',
    ]);
    assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
  });

  test(`${dialect}: a cut link is told by notices, and selectIsRecovering holds throughout`, async () => {
    const { emulator, machine, signIn } = await wired({ dialect });
    const actor = run(machine);
    await signedIn(actor, signIn);
    const verdicts = new Set();
    actor.subscribe((snapshot) => verdicts.add(selectIsRecovering(snapshot) === !snapshot.hasTag('ready')));

    const notices = ['session.reconnecting', 'session.reconnected'].map((type) => nextNotice(actor, type));
    emulator.faults.drop();
    const [reconnecting, reconnected] = await Promise.all(notices);
    assert.equal([reconnecting.attempt, reconnecting.error.code], [1, 'connection_lost']);
    assert.is(reconnected.resumed, dialect === 'flat');
    assert.equal([...verdicts], [true]);
  });
}

test('events sent before start wait for it', async () => {
  const { machine, signIn } = await wired();
  const actor = createActor(machine);
  defer(() => actor.stop());
  const done = signedIn(actor, signIn);
  assert.is(selectState(actor.getSnapshot()), 'idle');
  actor.start();
  await done;
});

test('a connect through the facade waits for start too', async () => {
  const { emulator, machine } = await wired();
  const actor = createActor(machine);
  defer(() => actor.stop());
  const connecting = sessionOf(actor).connect();
  actor.start();
  assert.is((await connecting).endpoint, emulator.endpoint);
});

test("a connect through the facade works inside the actor's own notice", async () => {
  const { emulator, machine, signIn } = await wired();
  const actor = run(machine);
  await signedIn(actor, signIn);
  const connecting = new Promise((resolve) => {
    const subscription = actor.on('session.shutdown', () => {
      subscription.unsubscribe();
      resolve(sessionOf(actor).connect());
    });
  });
  emulator.panel.disconnect();
  assert.is((await connecting).endpoint, emulator.endpoint);
});

test('can() says which commands the present state takes', async () => {
  const { machine, signIn } = await wired();
  const actor = run(machine);
  const accepted = () => ['connect', 'shutdown'].filter((type) => actor.getSnapshot().can({ type }));
  await signedIn(actor, signIn);
  assert.equal(accepted(), ['shutdown']);
  actor.send({ type: 'shutdown' });
  await waitFor(actor, (snapshot) => snapshot.matches('closed'));
  assert.equal(accepted(), ['connect']);
});

test('a failed connect ends closed, with the cause in the context and in each waiting call', async () => {
  const { emulator, machine, identity } = await wired();
  emulator.faults.failLookups(101);
  const actor = run(machine);
  actor.send({ type: 'connect' });
  const { type, error } = await outcomeOf(actor, 'initialize', [identity]);
  assert.equal([type, error.code, error.balancerCode], ['call.rejected', 'balancer', 101]);
  assert.equal([actor.getSnapshot().value, actor.getSnapshot().context.error.balancerCode], ['closed', 101]);
});

test('the entitlement is one object until a panel event changes it', async () => {
  const { emulator, machine, signIn } = await wired();
  const actor = run(machine);
  const before = selectEntitlement(await signedIn(actor, signIn));
  await outcomeOf(actor, 'getCurrentLicense');
  assert.is(selectEntitlement(actor.getSnapshot()), before);

  const notices = ['session.panel', 'session.entitlement'].map((type) => nextNotice(actor, type));
  emulator.panel.pauseLicense(emulator.sample.license);
  const [panel, { entitlement }] = await Promise.all(notices);
  assert.equal([panel.name, panel.event.reveal().type], ['LicensePaused', 205]);
  assert.equal([entitlement.status, entitlement.reason], ['paused', 'LicensePaused']);
  assert.is(selectEntitlement(actor.getSnapshot()), entitlement);
});

test('selectHasLevel goes false on a pause, though the levels are still listed', async () => {
  const { emulator, machine, signIn } = await wired();
  const actor = run(machine);
  const before = await signedIn(actor, signIn);
  assert.equal([selectHasLevel(before, 'pro'), selectHasLevel(before, 'basic')], [true, false]);
  emulator.panel.pauseLicense(emulator.sample.license);
  const after = await waitFor(actor, (snapshot) => !selectHasLevel(snapshot, 'pro'));
  assert.equal(selectEntitlement(after).levels, ['pro']);
});

test('signInEvents takes credentials too, and shows no secret', async () => {
  const { emulator, machine, identity } = await wired();
  const { login, password, license } = emulator.sample;
  const events = signInEvents({ ...identity, credentials: { login, password } });
  assert.not.match(JSON.stringify(events), new RegExp(`${password}|${identity.apiKey}`));
  assert.is((await signedIn(run(machine), events)).context.principal, 'account');
  assert.throws(() => signInEvents({ ...identity, license, credentials: { login, password } }), /not both/);
});

test('after a refused key the session stays initialized, and takes another', async () => {
  const { emulator, machine, identity } = await wired();
  const actor = run(machine);
  const refusal = nextNotice(actor, 'call.rejected');
  for (const event of signInEvents({ ...identity, license: emulator.sample.expiredLicense }))
    actor.send(event);
  assert.equal(
    [(await refusal).error.statusName, selectState(actor.getSnapshot())],
    ['LicenseExpired', 'initialized'],
  );
  const { context } = await signedIn(actor, [callEvent('authorizeByLicense', [emulator.sample.license])]);
  assert.is(context.subscribed, true);
});

test('two actors of one machine are two sessions', async () => {
  const { emulator, machine, signIn } = await wired();
  const [first, second] = [run(machine), run(machine)];
  await Promise.all([signedIn(first, signIn), signedIn(second, signIn)]);
  await outcomeOf(first, 'setSessionValue', ['theme', 'dark']);
  first.stop();
  assert.is((await outcomeOf(second, 'getSessionValue', ['theme'])).result.reveal(), undefined);
  assert.is(emulator.filter({ kind: 'handshake' }).length, 2);
});

test("the actor's own clock times its calls", async () => {
  const { emulator, machine, signIn } = await wired();
  const clock = new SimulatedClock();
  const actor = run(machine, { clock });
  await signedIn(actor, signIn);
  emulator.faults.ignoreNext('getVariable');
  const outcome = outcomeOf(actor, 'getVariable', ['motd'], { timeout: 3_600_000 });
  await emulator.waitFor('getVariable');
  clock.increment(3_600_000);
  assert.is((await outcome).error.code, 'timed_out');
});

test('resumeEvent picks up the session of a ticket', async () => {
  const { emulator, machine, signIn } = await wired({}, { reconnect: false });
  const first = run(machine);
  await signedIn(first, signIn);
  await outcomeOf(first, 'setSessionValue', ['theme', 'dark']);
  const { ticket } = sessionOf(first);
  emulator.faults.drop();
  await waitFor(first, (snapshot) => snapshot.matches('closed'));

  const second = run(machine);
  await signedIn(second, [resumeEvent(second, ticket)]);
  assert.is((await outcomeOf(second, 'getSessionValue', ['theme'])).result.reveal(), 'dark');
  assert.is(emulator.runCount('initialize'), 1);
});

test('sessionOf gives one facade, whose calls keep their order among the events', async () => {
  const { emulator, machine, signIn } = await wired();
  const actor = run(machine);
  assert.is(sessionOf(actor), sessionOf(actor));
  for (const event of signIn) actor.send(event);
  actor.send(callEvent('setSessionValue', ['theme', 'dark']));
  assert.is(await sessionOf(actor).getSessionValue('theme'), 'dark');
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);
});

test.run();
