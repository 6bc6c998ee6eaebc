import * as assert from 'uvu/assert';
import { authorized, initialized, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { cut, outage, recovery, story } from './outage.js';
import { simulated } from './simulation.js';

const test = suiteOf('resumption');

test('a cut link resumes with no lookup, initialize, authorize or subscribe', async () => {
  const scene = await authorized();
  const { emulator, session } = scene;
  await session.setSessionValue('theme', 'dark');
  const [states, changes, ends] = (['state', 'entitlement', 'shutdown'] as const).map((name) =>
    record(session, name),
  );
  emulator.clearReceived();
  assert.equal(await recovery(scene), { resumed: true });
  assert.equal(story(emulator), ['resume', 'getCurrentLicense']);
  assert.equal([states, changes, ends], [['backingOff', 'resuming', 'authorized'], [], []]);

  assert.is(await session.getSessionValue('theme'), 'dark');
  emulator.panel.setVersion('9.0');
  assert.is((await nextEvent(session, 'panel')).name, 'AppVersionChanged');
});

test('a session that is only initialized resumes too', async () => {
  const scene = await initialized();
  scene.emulator.clearReceived();
  assert.equal(await recovery(scene), { resumed: true });
  assert.equal(story(scene.emulator), ['resume', 'getOnlineUsersCount']);
  assert.is(scene.session.state, 'initialized');
});

for (const when of ['before', 'after'] as const) {
  test(`an effect cut ${when} it ran runs once, and its caller sees only a delay`, async () => {
    const { emulator, session } = await initialized();
    emulator.faults.dropNext('createAccount', { when });
    await session.createAccount({ login: 'newcomer', password: 'a-password' });
    const [first, second] = emulator.packets('createAccount');
    assert.equal([second.id, second.session, emulator.runCount('createAccount')], [first.id, 1, 1]);
  });

  test(`an authorization cut ${when} it ran ends authorized`, async () => {
    const { emulator, session } = await initialized();
    emulator.faults.dropNext('authorizeByLicense', { when });
    await session.authorizeByLicense(emulator.sample.license);
    assert.equal([session.state, session.hasLevel('pro')], ['authorized', true]);
    assert.is(emulator.runCount('authorizeByLicense'), 1);
  });

  test(`a logout cut ${when} it ran ends logged out, not revoked`, async () => {
    const { emulator, session } = await authorized();
    emulator.faults.dropNext('logout', { when });
    await session.logout();
    await session.getOnlineUsersCount();
    assert.equal([session.state, session.entitlement.status], ['initialized', 'none']);
  });
}

test('a logout ends in none even when the question after the resumption is answered first', async () => {
  const { emulator, session } = await authorized();
  const release = emulator.faults.hold('logout');
  emulator.faults.dropNext('logout');
  const loggedOut = session.logout();
  await nextEvent(session, 'reconnected');
  release();
  await loggedOut;
  assert.equal([session.state, session.entitlement.status], ['initialized', 'none']);
});

test('a ping in flight is answered after the resumption', async () => {
  const scene = await authorized();
  scene.emulator.faults.stall();
  const roundTrip = scene.session.ping();
  await recovery(scene);
  assert.type(await roundTrip, 'number');
});

for (const [outcome, isResumed] of [
  ['resumed', true],
  ['a new session', false],
] as const) {
  test(`dropped after authorizing and again while resuming: ${outcome}, and the event says so`, async () => {
    const scene = await initialized();
    const { emulator, session } = scene;
    const reconnections = record(session, 'reconnected');
    await session.authorizeByLicense(emulator.sample.license);
    emulator.faults.ignoreNext('getCurrentLicense');
    emulator.faults.drop();
    await emulator.waitFor('getCurrentLicense');
    await recovery(scene, isResumed ? undefined : () => emulator.faults.forgetSessions());

    assert.equal(reconnections, [{ resumed: isResumed }]);
    assert.equal([session.state, session.hasLevel('pro')], ['authorized', true]);
    assert.is(emulator.packets().at(-1).session, isResumed ? 1 : 2);
  });
}

test('a resumed link that answers nothing is given up, and the session is tried again', async () => {
  const scene = await simulated();
  const { emulator, session, clock, run } = scene;
  emulator.faults.ignoreNext('getCurrentLicense');
  await cut(scene);
  clock.advance(500);
  await emulator.waitFor('getCurrentLicense');
  const [reconnections, retries] = [record(session, 'reconnected'), record(session, 'reconnecting')];
  clock.advance(15_000);
  await run(1000);
  assert.equal([retries[0].error.code, reconnections], ['timed_out', [{ resumed: true }]]);
});

test("a call's own timeout runs during an outage, and the call is then not sent again", async () => {
  const scene = await simulated();
  const { emulator, session, run } = scene;
  emulator.faults.ignoreNext('setSessionValue');
  const failed = rejection(session.setSessionValue('a', 'b', { timeout: 200 }), {
    code: 'timed_out',
    message: /may have run/,
  });
  await emulator.waitFor('setSessionValue');
  await cut(scene);
  await run(500);
  await failed;
  assert.equal([session.state, emulator.packets('setSessionValue').length], ['authorized', 1]);
});

test('an authorization given up after it was sent costs the session, whose state is then unknown', async () => {
  const scene = await initialized();
  const { emulator, session } = scene;
  const controller = new AbortController();
  emulator.faults.hold('authorizeByLicense');
  const aborted = rejection(session.authorizeByLicense(emulator.sample.license, controller));
  await emulator.waitFor('authorizeByLicense');
  controller.abort();
  await aborted;
  assert.equal(await recovery(scene), { resumed: false });
  await rejection(session.getVariable(emulator.sample.protectedVariable), { statusName: 'NotAuthorized' });
});

test('shutdown during an outage fails the waiting calls and leaves no timer', async () => {
  const scene = await simulated();
  const { emulator, session, clock } = scene;
  await outage(scene);
  const failed = rejection(session.getVariable('motd'), { code: 'shutdown' });
  await session.shutdown();
  await failed;
  await emulator.close();
  assert.equal([session.state, clock.timerCount], ['closed', 0]);
});

test.run();
