// Servers that keep to the protocol, and answer in the least convenient order that it allows.
import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { TestClock } from '../../src/testing/index.js';
import { DIALECTS, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import {
  APP_FIELDS,
  CREDENTIALS,
  IDENTITY,
  LICENSE,
  LICENSE_FIELDS,
  ACCOUNT_FIELDS,
  acceptsLicenses,
  initializes,
  offersResumption,
  scripted,
} from '../support/scripted-server.js';

const test = suiteOf('whatever order the server answers in');

const OK = '"status":1';
const BASIC = '"status":1,"license":"BASIC-01","levels":["basic"]';
const FREE_ACCOUNT = `${ACCOUNT_FIELDS},"license_required":false`;
const left = (seconds, fields = LICENSE_FIELDS) => `${fields},"time_left":${seconds}`;
const typesOf = ({ frames }) => frames.map((frame) => JSON.parse(frame).type).filter((type) => type !== 0);

async function start(dialect, stage, options = {}, ...behaviours) {
  const clock = new TestClock();
  const scene = await scripted(dialect, stage, { clock, ...options }, ...behaviours);
  const { server, session } = scene;
  /** Returns once each side has read all that the other sent. */
  async function drain() {
    server.peer.socket.ping();
    await new Promise((resolve) => server.peer.socket.once('pong', resolve));
    await setImmediate();
  }
  const reply = async (fields) => ((await server.next()).reply(fields), drain());
  const event = (type) => (server.peer.event(`"event_type":${type}`), drain());
  const signIn = (fields) =>
    scene.answer(
      fields.includes('login')
        ? session.authorizeByCredentials(CREDENTIALS)
        : session.authorizeByLicense(LICENSE),
      fields,
    );
  server.frames.length = 0;
  return { ...scene, clock, drain, reply, event, signIn };
}

const REDIALS = { reconnect: { minDelay: 100, maxDelay: 100 }, resume: false };

/** Closes the link, and lets the redial begin. */
async function redial({ server, session, clock }, code = 1001) {
  const noticed = nextEvent(session, 'reconnecting');
  server.peer.socket.close(code);
  await noticed;
  clock.advance(100);
}

test("an account's paid levels end with an OK whose time_left is 0", async () => {
  const { session, clock, signIn, reply } = await start('flat', 'initialized');
  await signIn(left(5, FREE_ACCOUNT));
  clock.advance(5000);
  await reply(left(0, FREE_ACCOUNT));
  assert.equal(session.entitlement, { status: 'valid', levels: [], expiresAt: null });
});

test("an account's levels last a minute on a timestamp that has passed", async () => {
  const { session, clock, signIn } = await start('flat', 'initialized', { grace: Infinity });
  await signIn(left(Math.floor(Date.now() / 1000) - 3600, FREE_ACCOUNT));
  assert.ok(session.hasLevel('pro'));
  clock.advance(60_000);
  assert.not(session.hasLevel('pro'));
});

test("envelope: two zeros in a license's last second do not bring it back", async () => {
  const { session, clock, signIn, reply, answer } = await start('envelope', 'initialized');
  await signIn(left(5));
  clock.advance(5000);
  const changes = record(session, 'entitlement');
  await reply(left(0));
  await answer(session.getCurrentLicense(), left(0));
  clock.advance(1500);
  await reply('"status":101');
  assert.equal([changes, session.entitlement.status], [[], 'expired']);
});

for (const [name, second, status] of [
  ['in the last second ends with it', '"status":101', 'expired'],
  ['without an expiry goes on', left(0), 'valid'],
]) {
  test(`envelope: a sign-in ${name}`, async () => {
    const { server, session, clock, signIn, reply, drain } = await start('envelope', 'initialized');
    await signIn(left(0));
    assert.ok(session.hasLevel('pro'));
    clock.advance(1500);
    await reply(second);
    clock.advance(600_000);
    await drain();
    assert.equal([session.entitlement.status, server.unhandled], [status, []]);
  });
}

test('envelope: a license that is made endless at its expiry comes back with the second zero', async () => {
  const { session, clock, signIn, reply } = await start('envelope', 'initialized');
  await signIn(left(5));
  clock.advance(5000);
  await reply(left(0));
  clock.advance(1500);
  await reply(left(0));
  assert.equal(session.entitlement, { status: 'valid', levels: ['pro'], expiresAt: null });
});

test('a slow OK buys no time: its remainder counts from the question', async () => {
  const { server, session, clock, signIn, drain } = await start('flat', 'initialized');
  await signIn(left(100));
  clock.advance(90_000);
  const question = await server.next();
  clock.advance(11_000);
  question.reply(left(10));
  await drain();
  assert.is(session.entitlement.status, 'expired');
});

test('an OK that an expiry event overtook is not believed, and the server is asked again', async () => {
  const { server, session, event, reply, drain } = await start('flat', 'license');
  const asked = session.getCurrentLicense();
  const question = await server.next();
  await event(2);
  question.reply(left(86_400));
  await Promise.all([asked, drain()]);
  assert.is(session.entitlement.status, 'expired');
  await reply(left(86_400));
  assert.ok(session.hasLevel('pro'));
});

test('an older refusal does not overrule a newer OK', async () => {
  const { server, session } = await start('flat', 'license');
  const calls = [rejection(session.getCurrentLicense()), session.getCurrentLicense()];
  const [older, newer] = [await server.next(), await server.next()];
  newer.reply(left(86_400));
  older.reply('"status":103');
  await Promise.all(calls);
  assert.ok(session.hasLevel('pro'));
});

test('an OK that an event overtook takes away what it does not show, and gives nothing', async () => {
  const { server, session, event, drain } = await start('flat', 'license');
  const asking = session.getCurrentLicense();
  const question = await server.next();
  await event(250);
  question.reply(BASIC);
  await Promise.all([asking, drain()]);
  assert.equal(session.entitlement.levels, []);
  assert.is(session.entitlement.status, 'valid');
});

for (const [name, type, status, answer, lifted] of [
  ['a pause', 205, 'paused', LICENSE_FIELDS, 'paused'],
  ['a deletion', 204, 'revoked', LICENSE_FIELDS, 'revoked'],
  ['a blacklisting', 201, 'revoked', '"status":3', 'revoked'],
  ['a blacklisting of the user before', 201, 'revoked', LICENSE_FIELDS, 'valid'],
  ['an expiry', 2, 'expired', left(86_400), 'valid'],
]) {
  test(`${name} that overtakes the authorization's OK stands until a later answer lifts it`, async () => {
    const { server, session, event, reply } = await start('flat', 'initialized');
    const changes = record(session, 'entitlement');
    const authorizing = session.authorizeByLicense(LICENSE);
    const request = await server.next();
    await event(type);
    request.reply(LICENSE_FIELDS);
    await authorizing;
    assert.equal(
      changes.map((change) => change.status),
      [status],
    );
    await reply(answer);
    assert.is(session.entitlement.status, lifted);
  });
}

test('a pause during the repeated authorization locks at once, and its unpause is heard', async () => {
  const scene = await start('flat', 'license', REDIALS, initializes);
  const { server, session, event } = scene;
  await redial(scene);
  const request = await server.next();
  await event(205);
  assert.is(session.entitlement.status, 'paused');
  request.reply(LICENSE_FIELDS);
  await nextEvent(session, 'reconnected');
  assert.is(session.entitlement.status, 'paused');
  await event(206);
  assert.ok(session.hasLevel('pro'));
});

test('envelope: a doubt that is refused with 104 again and again lasts the grace', async () => {
  const { session, clock, event, reply } = await start('envelope', 'license', { grace: 40_000 });
  await event(3);
  for (const wait of [15_000, 15_000, 9_999]) {
    await reply('"status":104');
    clock.advance(wait);
  }
  assert.ok(session.hasLevel('pro'));
  clock.advance(1);
  assert.not(session.hasLevel('pro'));
  clock.advance(5_000);
  await reply(LICENSE_FIELDS);
  assert.ok(session.hasLevel('pro'));
});

test('envelope: 106 is a pause', async () => {
  const { session, event, reply } = await start('envelope', 'license');
  await event(3);
  await reply('"status":106');
  assert.is(session.entitlement.status, 'paused');
});

for (const dialect of DIALECTS) {
  const types = dialect === 'flat' ? { authorize: 2, logout: 5 } : { authorize: 3, logout: 6 };
  const occupied = dialect === 'flat' ? '"status":7' : '"status":8';

  test(`${dialect}: a logout behind an authorization that times out stands, though the OK comes late`, async () => {
    const scene = await start(dialect, 'initialized', REDIALS, initializes);
    const { server, session, clock, answer } = scene;
    const changes = record(session, 'entitlement');
    const authorizing = rejection(session.authorizeByLicense(LICENSE, { timeout: 100 }));
    const loggedOut = session.logout();
    const late = await server.next();
    clock.advance(100);
    await authorizing;
    late.reply(LICENSE_FIELDS);
    await answer(loggedOut, OK);
    await redial(scene);
    await nextEvent(session, 'reconnected');
    assert.equal([session.state, changes], ['initialized', []]);
    assert.equal(typesOf(server).slice(0, 2), [types.authorize, types.logout]);
  });

  test(`${dialect}: a logout that is given up with the authorization ahead of it stands too`, async () => {
    const { server, session, drain, answer } = await start(dialect, 'initialized');
    const [first, second] = [new AbortController(), new AbortController()];
    const calls = [session.authorizeByLicense(LICENSE, first), session.logout(second)].map((call) =>
      rejection(call),
    );
    second.abort();
    first.abort();
    await Promise.all(calls);
    (await server.next()).reply(LICENSE_FIELDS);
    await drain();
    await answer(session.getCurrentLicense(), LICENSE_FIELDS);
    assert.equal([session.entitlement.status, typesOf(server).includes(types.logout)], ['none', false]);
  });

  test(`${dialect}: calls of one tick leave in their order across a change of user`, async () => {
    const { server, session, reply } = await start(dialect, 'license');
    const calls = [
      session.logout(),
      session.authorizeByLicense('BASIC-01'),
      session.getVariable('motd'),
      session.getCurrentLicense(),
    ];
    for (const fields of [OK, BASIC, `${OK},"content":"hi"`, BASIC]) await reply(fields);
    await Promise.all(calls);
    assert.equal(typesOf(server), dialect === 'flat' ? [5, 2, 11, 15] : [6, 3, 13, 16]);
    assert.equal([session.hasLevel('basic'), session.hasLevel('pro')], [true, false]);
  });

  test(`${dialect}: they do so behind the pacer too`, async () => {
    const rateLimit = { actions: 2, window: 1000 };
    const { server, session, clock, reply, drain } = await start(dialect, 'license', { rateLimit });
    const calls = [
      session.logout(),
      session.authorizeByCredentials(CREDENTIALS),
      session.getCurrentAccount(),
      session.getVariable('motd'),
    ];
    for (const fields of [OK, ACCOUNT_FIELDS, ACCOUNT_FIELDS, `${OK},"content":"hi"`]) {
      clock.advance(1000);
      await drain();
      await reply(fields);
    }
    await Promise.all(calls);
    assert.equal(typesOf(server), dialect === 'flat' ? [5, 3, 16, 11] : [6, 4, 17, 13]);
  });

  test(`${dialect}: close 4202 on a redial earns another`, async () => {
    const scene = await start(dialect, 'license', REDIALS);
    const { server, session } = scene;
    await redial(scene);
    await server.next();
    server.behaviours = [initializes, acceptsLicenses];
    await redial(scene, 4202);
    await nextEvent(session, 'reconnected');
    assert.ok(session.hasLevel('pro'));
  });

  for (const [step, before] of [
    ['initialize', []],
    ['authorization', [APP_FIELDS]],
  ]) {
    for (const fields of ['"status":601', '"status":9999', '"status":0']) {
      test(`${dialect}: ${fields} to the repeated ${step} is an outage`, async () => {
        const scene = await start(dialect, 'license', REDIALS);
        const { server, session, clock } = scene;
        const changes = record(session, 'entitlement');
        await redial(scene);
        const noticed = nextEvent(session, 'reconnecting');
        for (const answer of [...before, fields]) (await server.next()).reply(answer);
        await noticed;
        server.behaviours = [initializes, acceptsLicenses];
        clock.advance(100);
        await nextEvent(session, 'reconnected');
        assert.equal([session.state, changes], ['authorized', []]);
      });
    }
  }

  test(`${dialect}: after an authorization whose reply never came, one can sign in`, async () => {
    const { server, session, clock, reply } = await start(dialect, 'initialized');
    const lost = rejection(session.authorizeByLicense(LICENSE));
    await server.next();
    clock.advance(15_000);
    await lost;
    const calls = [session.authorizeByLicense('BASIC-01'), session.getCurrentLicense()];
    for (const fields of [occupied, OK, BASIC, BASIC]) await reply(fields);
    await Promise.all(calls);
    const ids = server.frames.map((frame) => /"id":(\d+)/.exec(frame)[1]);
    assert.equal([session.hasLevel('basic'), new Set(ids).size], [true, 5]);
  });

  test(`${dialect}: after an authorization whose reply never came, one can sign out`, async () => {
    for (const fields of [OK, '"status":3']) {
      const { server, session, clock, answer } = await start(dialect, 'initialized');
      const lost = rejection(session.authorizeByLicense(LICENSE));
      await server.next();
      clock.advance(15_000);
      await lost;
      await answer(session.logout(), fields);
      assert.equal(typesOf(server), [types.authorize, types.logout]);
    }
  });

  test(`${dialect}: a reply without levels has none`, async () => {
    const { session, signIn } = await start(dialect, 'initialized');
    assert.equal((await signIn(`${OK},"license":"${LICENSE}"`)).levels, []);
    assert.is(session.entitlement.status, 'valid');
  });
}

test('a subscription that is refused in a new session earns another try, since a pause would go unheard', async () => {
  const scene = await start('flat', 'license', REDIALS, initializes, acceptsLicenses);
  const { server, session, answer } = scene;
  await answer(session.setPanelEventsSubscription(true), OK);
  await redial(scene);
  const noticed = nextEvent(session, 'reconnecting');
  (await server.next()).reply('"status":9999');
  assert.is((await noticed).error.status, 9999);
});

test('the ticket names no user while the server may still hold one who logged out', async () => {
  const { session, answer } = await start('flat', 'license', {}, offersResumption);
  await rejection(answer(session.logout(), '"status":6'));
  assert.equal(
    [session.state, session.entitlement.status, session.ticket.principal],
    ['authorized', 'none', null],
  );
});

for (const [status, statusName, retryable] of [
  [106, 'LicensePaused', false],
  [110, 'LicenseActivationLimitReached', false],
  [210, 'AppUserBlacklisted', false],
  [216, 'AppUserInvalidCredentialsType', false],
  [303, 'AppSessionsQuotaExceeded', true],
]) {
  test(`envelope: an authorization's ${status} is ${statusName}, and a file's is not`, async () => {
    const { session, answer } = await start('envelope', 'initialized');
    await rejection(answer(session.authorizeByLicense(LICENSE), `"status":${status}`), {
      statusName,
      retryable,
    });
    await rejection(answer(session.getFileMetadata('a.bin'), `"status":${status}`), { code: 'unsupported' });
  });
}

test('a logout during open() stands', async () => {
  const { server, session } = await start('envelope', 'idle');
  const opening = session.open({ ...IDENTITY, license: LICENSE });
  const request = await server.next();
  const loggedOut = session.logout();
  request.reply(APP_FIELDS);
  await Promise.all([opening, loggedOut]);
  assert.equal([session.state, typesOf(server)], ['initialized', [1]]);
});

test('107 says that only an unused key can be linked', async () => {
  const { session, answer } = await start('flat', 'account');
  await rejection(answer(session.linkLicense(LICENSE), '"status":107'), { message: /never been used/ });
});

test('a call on a session that the vendor closed says why it closed', async () => {
  const { server, session } = await start('flat', 'license');
  server.peer.socket.close(4101, 'application paused');
  await nextEvent(session, 'shutdown');
  const error = await rejection(session.getVariable('motd'), {
    message: /Connect first.*application is paused/,
  });
  assert.is(error.cause.closeCode, 4101);
});

test.run();
