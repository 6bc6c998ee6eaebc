import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { TestClock } from '../../src/testing/index.js';
import { createSession, openSession } from '../../src/index.js';
import { authorized, defer, idle, initialized, nextEvent, record, rejection } from '../support/harness.js';
import { suiteOf } from '../support/harness.js';
import { LICENSE_FIELDS, scripted } from '../support/scripted-server.js';
import { recovery, story } from './outage.js';
import { signIn } from './simulation.js';

const test = suiteOf('the ticket');

// Users have tickets like this one on disk, so the file must never change.
const VERSION_1 = JSON.parse(readFileSync(new URL('ticket-v1.json', import.meta.url), 'utf8'));

function kept(session) {
  defer(() => session.actor.stop());
  return session;
}

/** The ticket of a session whose process is gone, and the means to be the next one. */
async function crash({ emulator, session, identity }) {
  const ticket = JSON.parse(JSON.stringify(session.ticket));
  const noticed = nextEvent(session, 'reconnecting');
  emulator.faults.drop();
  await noticed;
  session.actor.stop();
  emulator.clearReceived();
  const options = { ...emulator.options, reconnect: { minDelay: 1, maxDelay: 20 } };
  const open = (more = { license: emulator.sample.license }) =>
    openSession({ ...options, ...identity, ticket, ...more }).then(kept);
  return { emulator, identity, ticket, open, session: kept(createSession(options)) };
}

test('a version 1 ticket opens, and is written back the same', async () => {
  const { server, session, answer } = await scripted('flat', 'idle');
  const ticket = { ...VERSION_1, endpoint: server.endpoint };
  const connection = await answer(session.resume(ticket), LICENSE_FIELDS);
  assert.equal(connection, { endpoint: server.endpoint, location: 'Oslo' });
  assert.equal([server.peer.headers['resume-id'], server.lookups.length], ['5b0e7c1e-resume-id', 0]);
  assert.match(server.frames.join(), /^\{"type":15,"id":\d{15,16}\}$/);
  assert.ok(Number.isSafeInteger(JSON.parse(server.frames[0]).id + 1e12));
  assert.equal([session.state, session.entitlement.status, session.ticket], ['authorized', 'paused', ticket]);

  server.peer.socket.send('{"id":18446744073709551615,"event_type":206}');
  await nextEvent(session, 'panel');
  assert.ok(session.hasLevel('pro'));
});

test('it is small, and holds no password, license key or API key', async () => {
  const { emulator, session } = await initialized();
  const { login, password, spareLicense } = emulator.sample;
  await session.authorizeByCredentials({ login, password, license: spareLicense });
  const text = JSON.stringify(session.ticket);
  assert.equal(Object.keys(session.ticket), Object.keys(VERSION_1));
  assert.ok(text.length < 400);
  for (const secret of [login, password, spareLicense, emulator.apiKey]) assert.not.match(text, secret);
});

test('the event follows the ticket through a life, and null says to delete it', async () => {
  const scene = await idle();
  const { emulator, session } = scene;
  const tickets = record(session, 'ticket');
  await signIn(session, emulator);
  const seen = new Set([session.ticket.resumeId]);
  for (const breakLink of [undefined, () => emulator.faults.close(1001)]) {
    await recovery(scene, breakLink);
    assert.equal(tickets.at(-1), session.ticket);
    seen.add(session.ticket.resumeId);
  }
  await session.shutdown();
  assert.equal([seen.size, tickets.at(-1), tickets.filter((ticket) => !ticket).length], [3, null, 2]);
});

test('there is none, and none is taken, in the envelope dialect or with resume: false', async () => {
  for (const [server, client] of [[{ dialect: 'envelope' }], [{}, { resume: false }]]) {
    const { session } = await authorized(server, client);
    assert.is(session.ticket, null);
    await session.shutdown();
    await rejection(session.resume(VERSION_1), { code: 'unsupported' });
  }
});

test('a malformed or later ticket is refused by name, without quoting it', async () => {
  const { session } = await idle();
  for (const [field, value] of Object.entries({
    version: 2,
    endpoint: 'http://127.0.0.1:1/',
    resumeId: 'marker\r\nX-Other: 1',
    entitlement: { status: 'marker' },
  })) {
    const expected = { code: 'invalid_argument', message: new RegExp(field) };
    const error = await rejection(session.resume({ ...VERSION_1, [field]: value }), expected);
    assert.not.match(error.message, 'marker');
  }
  for (const ticket of [null, 'text', {}])
    await rejection(session.resume(ticket), { code: 'invalid_argument' });
  assert.is(session.state, 'idle');
});

test("its 'valid' counts for nothing until the server agrees", async () => {
  const { emulator, session, ticket } = await crash(await authorized());
  const changes = record(session, 'entitlement');
  emulator.panel.blacklistLicense(emulator.sample.license);
  await session.resume(ticket);
  assert.equal([ticket.entitlement.status, changes.map(({ status }) => status)], ['valid', ['revoked']]);
});

test('a restart does not undo a deletion, and the deleted license is not authorized again', async () => {
  const before = await authorized();
  before.emulator.panel.deleteLicense(before.emulator.sample.license);
  await nextEvent(before.session, 'entitlement');
  const { emulator, open } = await crash(before);
  const session = await open();
  await recovery({ emulator, session }, () => emulator.faults.close(1001));
  assert.equal([session.entitlement.reason, emulator.packets('authorizeByLicense')], ['LicenseDeleted', []]);
});

test('processes that follow one another share no id', async () => {
  const before = await authorized();
  const { emulator, ticket } = await crash(before);
  const ids = [];
  for (let round = 0; round < 2; round++) {
    const session = kept(createSession(emulator.options));
    await session.resume(ticket);
    await session.setSessionValue('round', `${round}`);
    ids.push(...emulator.packets().map(({ id }) => id));
    ticket.resumeId = (await crash({ ...before, session })).ticket.resumeId;
  }
  assert.is(new Set(ids).size, 4);
});

test('resume() makes one attempt, and openSession falls back on a new session', async () => {
  const { emulator, session, ticket, open } = await crash(await authorized());
  emulator.faults.forgetSessions();
  await rejection(session.resume(ticket), { code: 'closed', closeCode: 4401 });
  assert.equal([session.state, story(emulator)], ['closed', ['resume']]);
  assert.ok((await open()).hasLevel('pro'));
  assert.equal(story(emulator).slice(1, 5), ['resume', 'lookup', 'dial', 'initialize']);
});

test('openSession does not dial on after a rate limit', async () => {
  const { emulator, open } = await crash(await authorized());
  emulator.faults.refuseHandshakes(429);
  await rejection(open(), { code: 'rate_limited' });
  assert.equal(story(emulator), ['resume']);
});

test('with a sign-in a resumed session can start over; without one it asks to be initialized', async () => {
  for (const hasSignIn of [true, false]) {
    const scene = await crash(await authorized());
    const { emulator, session, ticket, identity } = scene;
    await session.resume(ticket, hasSignIn ? { ...identity, license: emulator.sample.license } : undefined);
    assert.equal(await recovery(scene, () => emulator.faults.close(1001)), { resumed: false });
    const expected = hasSignIn ? ['authorized', 'valid'] : ['awaitingInit', 'none'];
    assert.equal([session.state, session.entitlement.status], expected);
  }
});

test('openSession keeps an account without license time valid across a restart', async () => {
  const credentials = { login: 'member', password: 'a-password' };
  const before = await initialized({ accounts: [{ ...credentials, levels: ['free'] }] });
  await before.session.authorizeByCredentials(credentials);
  const session = await (await crash(before)).open({ credentials });
  assert.ok(session.hasLevel('free'));
});

test("openSession with another license does not go on as the ticket's user", async () => {
  const { emulator, open } = await crash(await authorized());
  const session = await open({ license: emulator.sample.spareLicense });
  assert.equal(session.entitlement.levels, ['basic']);
});

test('a ticket that is one step old recovers from status 7', async () => {
  const before = await initialized();
  const { ticket } = before.session;
  await before.session.authorizeByLicense(before.emulator.sample.spareLicense);
  const { emulator, open } = await crash(before);
  const session = await open({ license: emulator.sample.license, ticket });
  assert.equal([session.entitlement.levels, emulator.filter({ kind: 'lookup' })], [['pro'], []]);
});

test('openSession with a paused ticket finds out that the pause is over', async () => {
  const before = await authorized();
  before.emulator.panel.pauseLicense(before.emulator.sample.license);
  await nextEvent(before.session, 'entitlement');
  const { emulator, open } = await crash(before);
  emulator.panel.unpauseLicense(emulator.sample.license);
  assert.ok((await open()).hasLevel('pro'));
});

test("resume's timeout bounds the wait for a node that accepts and then keeps silent", async () => {
  const clock = new TestClock();
  const { server, session } = await scripted('flat', 'idle', { clock });
  const resuming = session.resume({ ...VERSION_1, endpoint: server.endpoint }, undefined, { timeout: 300 });
  await server.next();
  clock.advance(300);
  await rejection(resuming, { code: 'timed_out', message: /300 ms/ });
});

test('a listener added after opening is told to delete the ticket at shutdown', async () => {
  const { session } = await authorized();
  const tickets = record(session, 'ticket');
  await session.shutdown();
  assert.equal(tickets, [null]);
});

test('one Session can take up one ticket after another', async () => {
  const { session } = await idle();
  for (let round = 0; round < 8; round++) {
    const { emulator, ticket } = await crash(await authorized());
    await session.resume(ticket);
    assert.ok(session.hasLevel('pro'), `round ${round}`);
    await session.logout();
    await session.authorizeByLicense(emulator.sample.license);
    await session.shutdown();
  }
});

test.run();
