import * as assert from 'uvu/assert';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import {
  APP_FIELDS,
  IDENTITY,
  LICENSE,
  LICENSE_FIELDS,
  PATIENTLY,
  acceptsLicenses,
  initializes,
  scripted,
} from '../support/scripted-server.js';

const test = suiteOf('calls in flight');

for (const dialect of DIALECTS) {
  test(`${dialect}: 2,000 calls in flight, answered out of order, each get their own reply`, async () => {
    const { server, session } = await scripted(dialect, 'initialized');
    const names = Array.from({ length: 2000 }, (_, index) => `name-${index}`);
    const calls = Promise.all(names.map((name) => session.getVariable(name)));
    await server.until(() => server.unhandled.length === names.length);
    assert.is(new Set(server.unhandled.map(({ id }) => id)).size, names.length);
    // A step that shares no factor with the count visits every request once.
    for (const index of names.keys()) {
      const { text, reply } = server.unhandled[(index * 777 + 13) % names.length];
      reply(`"status":1,"content":"${/name-\d+/.exec(text)}"`);
    }
    assert.equal(await calls, names);
  });

  test(`${dialect}: a call made while initialize is under way waits for it`, async () => {
    const { server, session, answer } = await scripted(dialect, 'connected');
    const initializing = session.initialize(IDENTITY);
    const call = session.getVariable('motd');
    const request = await server.next();
    server.peer.socket.ping();
    await new Promise((resolve) => server.peer.socket.once('pong', resolve));
    assert.is(server.frames.length, 1);
    request.reply(APP_FIELDS);
    await initializing;
    assert.is(await answer(call, '"status":1,"content":"hi"'), 'hi');
  });

  test(`${dialect}: a call that waited for a refused initialize is never sent`, async () => {
    const { server, session, answer } = await scripted(dialect, 'connected');
    await Promise.all([
      rejection(answer(session.initialize(IDENTITY), '"status":2'), { code: 'status' }),
      rejection(session.getVariable('motd'), { code: 'invalid_state' }),
    ]);
    await session.shutdown(PATIENTLY);
    assert.is(server.frames.length, 1);
  });

  test(`${dialect}: a whole sign-in can be asked for in one tick`, async () => {
    const { session, answer } = await scripted(dialect, 'idle', {}, initializes, acceptsLicenses);
    const results = await Promise.all([
      session.connect(),
      session.initialize(IDENTITY),
      session.authorizeByLicense(LICENSE),
      answer(session.getCurrentLicense(), LICENSE_FIELDS),
    ]);
    assert.equal([results[3].key, session.state], [LICENSE, 'authorized']);
  });

  test(`${dialect}: a second authorization waits, and is sent only if the first fails`, async () => {
    const { server, session, answer } = await scripted(dialect, 'initialized');
    const [first, second, third] = ['FIRST-01', 'SECOND-01', 'THIRD-01'].map((key) =>
      session.authorizeByLicense(key),
    );
    const refused = rejection(third, { code: 'invalid_state' });
    await rejection(answer(first, '"status":100'), { statusName: 'LicenseNotFound' });
    await answer(second, LICENSE_FIELDS);
    await refused;
    await session.ping();
    assert.not.match(server.frames.join(), 'THIRD');
  });

  test(`${dialect}: a slow answer about the last user says nothing about the next`, async () => {
    for (const stale of [LICENSE_FIELDS, '"status":3']) {
      const { server, session, answer } = await scripted(dialect, 'license');
      const slow = session.getCurrentLicense().catch(() => {});
      const request = await server.next();
      await answer(session.logout(), '"status":1');
      await answer(
        session.authorizeByLicense('BASIC-01'),
        '"status":1,"license":"BASIC-01","levels":["basic"]',
      );
      request.reply(stale);
      await slow;
      assert.equal(session.entitlement, { status: 'valid', levels: ['basic'], expiresAt: null });
      assert.is(session.state, 'authorized');
    }
  });
}

test('the state has changed by the time a call resolves', async () => {
  const { session, answer } = await scripted('flat', 'connected');
  const stateAfter = (call, fields) =>
    answer(
      call.then(() => [session.state, session.hasLevel('pro')]),
      fields,
    );
  assert.equal(await stateAfter(session.initialize(IDENTITY), APP_FIELDS), ['initialized', false]);
  assert.equal(await stateAfter(session.authorizeByLicense(LICENSE), LICENSE_FIELDS), ['authorized', true]);
  assert.equal(await stateAfter(session.logout(), '"status":1'), ['initialized', false]);
});

test('a call sends its arguments as they were when it was made', async () => {
  const { server, session } = await scripted('flat', 'idle', {}, initializes);
  const identity = { ...IDENTITY };
  const started = Promise.all([session.connect(), session.initialize(identity)]);
  identity.clientId = 'changed';
  await started;
  assert.match(server.frames[0], IDENTITY.clientId);
});

test('calls beyond maxQueuedRequests are refused, while those in flight are not counted', async () => {
  const { server, session } = await scripted('flat', 'connected', { limits: { maxQueuedRequests: 2 } });
  const count = () => session.getOnlineUsersCount();
  const calls = [session.initialize(IDENTITY), count(), count()];
  await rejection(count(), { code: 'limit_exceeded', retryable: true });
  (await server.next()).reply(APP_FIELDS);
  await calls[0];
  calls.push(count(), count(), count());
  await server.until(() => server.unhandled.length === 5);
  for (const { reply } of server.unhandled) reply('"status":1,"online_users_count":1');
  await Promise.all(calls);
});

test.run();
