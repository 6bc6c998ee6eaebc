import * as assert from 'uvu/assert';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { CREDENTIALS, IDENTITY, LICENSE, PATIENTLY, scripted } from '../support/scripted-server.js';

const test = suiteOf('local refusals');

const READY = ['initialized', 'license', 'account'];

// Each method's arguments, and the stages at which it can succeed.
const METHODS = {
  initialize: [[IDENTITY], ['connected']],
  authorizeByLicense: [[LICENSE], ['initialized']],
  authorizeByCredentials: [[CREDENTIALS], ['initialized']],
  getCurrentLicense: [[], ['license']],
  getCurrentAccount: [[], ['account']],
  linkLicense: [[LICENSE], ['account']],
  logout: [[], ['license', 'account']],
  createAccount: [[CREDENTIALS], READY],
  blacklist: [[], READY],
  getVariable: [['motd'], READY],
  getOnlineUsersCount: [[], READY],
  getFileMetadata: [['a.bin'], READY],
  setSessionValue: [['k', 'v'], READY],
  getSessionValue: [['k'], READY],
};

const x = (length) => 'x'.repeat(length);

// What is measured, the stage, the lengths that the flat dialect takes, those that it refuses, and the call.
const LENGTHS = [
  ['apiKey', 'connected', [21], [20, 22], (s, apiKey) => s.initialize({ ...IDENTITY, apiKey })],
  ['clientId', 'connected', [4, 64], [3, 65], (s, clientId) => s.initialize({ ...IDENTITY, clientId })],
  ['license', 'initialized', [6, 64], [5, 65], (s, key) => s.authorizeByLicense(key)],
  ['license', 'account', [6, 64], [5, 65], (s, key) => s.linkLicense(key)],
  ['license', 'initialized', [6, 64], [5, 65], (s, license) => s.createAccount({ ...CREDENTIALS, license })],
  [
    'login',
    'initialized',
    [4, 320],
    [3, 321],
    (s, login) => s.authorizeByCredentials({ login, password: '' }),
  ],
  ['variable name', 'initialized', [3, 9999], [2], (s, name) => s.getVariable(name)],
  ['file name', 'initialized', [4, 9999], [3], (s, name) => s.getFileMetadata(name)],
];

const REFUSAL = '"status":6';

for (const dialect of DIALECTS) {
  for (const stage of ['connected', ...READY]) {
    test(`${dialect}: at the stage "${stage}" only the calls that can succeed are sent`, async () => {
      const { server, session, answer } = await scripted(dialect, stage);
      const allowed = Object.keys(METHODS).filter((name) => METHODS[name][1].includes(stage));
      const before = server.frames.length;
      for (const [name, [args]] of Object.entries(METHODS)) {
        const call = session[name](...args);
        if (allowed.includes(name)) await rejection(answer(call, REFUSAL), { code: 'status' });
        else
          await rejection(call, { code: 'invalid_state', message: new RegExp(`${name}.*${session.state}`) });
      }
      await session.shutdown(PATIENTLY);
      assert.is(server.frames.length - before, allowed.length);
    });
  }

  test(`${dialect}: documented lengths are enforced at their edges, in the flat dialect only`, async () => {
    for (const [what, stage, good, bad, call] of LENGTHS) {
      const { server, session, answer } = await scripted(dialect, stage);
      const [sent, refused] = dialect === 'flat' ? [good, bad] : [[...good, ...bad], []];
      for (const length of [0, ...refused]) {
        await rejection(call(session, x(length)), { code: 'invalid_argument', message: new RegExp(what) });
      }
      for (const length of sent)
        await rejection(answer(call(session, x(length)), REFUSAL), { code: 'status' });
      await session.shutdown(PATIENTLY);
      assert.equal(server.unhandled, []);
    }
  });
}

test('an idle, closing or closed session refuses every call, and says to connect', async () => {
  const { server, session } = await scripted('flat', 'idle');
  const assertRefuses = () =>
    Promise.all(
      Object.entries({ ...METHODS, ping: [[]] }).map(([name, [args]]) =>
        rejection(session[name](...args), { code: 'invalid_state', message: /Connect first/ }),
      ),
    );
  await assertRefuses();
  await session.connect();
  await Promise.all([session.shutdown(PATIENTLY), assertRefuses()]);
  await assertRefuses();
  assert.equal(server.frames, []);
});

test('a length that fits in characters or in bytes is left to the server', async () => {
  const { session, answer } = await scripted('flat', 'initialized');
  for (const key of ['ééé', '😀'.repeat(64)]) {
    await rejection(answer(session.authorizeByLicense(key), REFUSAL), { code: 'status' });
  }
});

test('arguments of the wrong kind reject with the name of the argument, and nothing is sent', async () => {
  const { server, session } = await scripted('flat', 'initialized');
  for (const [call, message] of [
    [session.initialize(), /apiKey/],
    [session.initialize({ apiKey: IDENTITY.apiKey }), /clientId/],
    [session.authorizeByLicense(12345678), /license key/],
    [session.authorizeByLicense('        \n'), /license key/],
    [session.authorizeByCredentials(null), /login or an email/],
    [session.authorizeByCredentials({ ...CREDENTIALS, email: 'a@b.c' }), /login or an email/],
    [session.authorizeByCredentials({ email: 'nobody', password: 'pw' }), /email address/],
    [session.authorizeByCredentials({ login: 'alice' }), /password/],
    [session.createAccount({ ...CREDENTIALS, comment: 5 }), /comment/],
    [session.blacklist({ timeout: 5 }), /comment/],
    [session.getVariable(), /variable name/],
    [session.getSessionValue(Symbol()), /key/],
    [session.setSessionValue('k', { theme: 'dark' }), /value/],
    ...[-1, 1.5, NaN, '60'].map((ttl) => [session.setSessionValue('k', 'v', { ttl }), /ttl/]),
    [session.setPanelEventsSubscription('yes'), /subscribed/],
    [session.getVariable('motd', 5000), /last argument/],
    [session.getVariable('motd', { signal: new AbortController() }), /signal/],
    ...[-1, NaN, '5'].map((timeout) => [session.getVariable('motd', { timeout }), /timeout/]),
    [session.connect({ timeout: -1 }), /timeout/],
  ]) {
    await rejection(call, { code: 'invalid_argument', retryable: false, message });
  }
  await session.ping();
  assert.equal(server.unhandled, []);
});

test.run();
