import * as assert from 'uvu/assert';
import { isRateLimit, meaningOf, problemKindOf, verdictOfName } from '../../src/protocol/meanings.js';
import { MAX_RETRY_AFTER } from '../../src/protocol/rate-limit.js';
import { CLIENT_ID, idle, initialized, rejection, suiteOf } from '../support/harness.js';
import { CREDENTIALS, balancerSays, scripted } from '../support/scripted-server.js';

const test = suiteOf('what a failure means');

test('each verdict has its reason and says when to try again', () => {
  for (const [reason, retry, ...names] of [
    ['paused', 'soon', 'LicensePaused'],
    [
      'expired',
      'soon',
      'LicenseExpired',
      'SubscriptionExpired',
      'AppUserHasNoValidLicenses',
      'AppUserRequiresLicense',
    ],
    ['otherDevice', 'nextStart', 'ClientIDMismatch', 'LicenseActivationLimitReached'],
    ['reset', 'never', 'LicenseReinitialized', 'LicenseClientIDReset'],
    ['revoked', 'never', 'AppUserNotFound'],
    ['revoked', 'nextStart', 'LicenseNotFound', 'LicenseBlacklisted', 'LicenseDeleted'],
    ['revoked', 'nextStart', 'AppUserBlacklisted', 'ClientIDBlacklisted', 4203, 4204],
    ['disconnected', 'nextStart', 'Disconnect', 4100],
    ['unavailable', 'soon', 'AppPaused', 'AppDeleted', 4101, 4102],
    ['unavailable', 'nextStart', 'AppNotFound', 'InvalidAPIKey', 4205],
  ]) {
    for (const name of names) assert.equal(verdictOfName(name), { reason, retry }, String(name));
  }
  for (const name of [
    'AppSessionsQuotaExceeded',
    'NotAuthorized',
    'Unknown',
    'constructor',
    4000,
    4201,
    undefined,
  ]) {
    assert.is(verdictOfName(name), undefined, String(name));
  }
});

test('only a failure to reach the service is blamed on the network', async () => {
  for (const [kind, prepare] of [
    ['service', ({ faults }) => faults.refuseHandshakes(502)],
    ['service', ({ faults }) => faults.failLookups({ status: 502, body: '<h1>Bad gateway</h1>' })],
    ['service', ({ faults }) => faults.failLookups(100)],
    ['service', ({ faults }) => faults.failNext('initialize', 999)],
    ['quota', ({ faults }) => faults.failNext('initialize', 'AppSessionsQuotaExceeded')],
    ['rateLimit', ({ faults }) => faults.refuseHandshakes(429)],
    ['rateLimit', ({ faults }) => faults.failNext('initialize', 'RateLimited')],
    ['setup', ({ faults }) => faults.refuseHandshakes(404)],
    ['network', ({ faults }) => faults.failLookups({ status: 200, body: '<h1>Hotel Wi-Fi</h1>' })],
    ['network', ({ faults }) => faults.refuseHandshakes(511)],
    ['network', (emulator) => emulator.close()],
  ] as const) {
    const { emulator, session, identity } = await idle();
    await prepare(emulator);
    const error = await rejection(session.connect().then(() => session.initialize(identity)));
    const found = [problemKindOf(error), isRateLimit(error), meaningOf(error).verdict];
    assert.equal(found, [kind, kind === 'rateLimit', undefined], error.message);
  }
  assert.is(problemKindOf(new TypeError('A fault of our own')), 'setup');
});

test('an argument that is refused locally has a cause, also as plain JSON', async () => {
  const { session } = await initialized();
  for (const [cause, call] of [
    ['malformedKey', () => session.authorizeByLicense('abc')],
    ['malformedKey', () => session.authorizeByCredentials({ ...CREDENTIALS, license: 7 })],
    ['malformedLogin', () => session.authorizeByCredentials({ email: 'nobody', password: 'any' })],
    ['malformedCredentials', () => session.authorizeByCredentials({ login: 'somebody' })],
    ['localFault', () => session.getVariable('')],
  ] as const) {
    assert.is(meaningOf(JSON.parse(JSON.stringify(await rejection(call())))).cause, cause);
  }
});

test('envelope: 11 from initialize and 202 from a login are verdicts, and mean what they did elsewhere', async () => {
  const { session, answer } = await scripted('envelope', 'connected');
  const initialize = (status) => answer(session.initialize({ apiKey: 'any', clientId: CLIENT_ID }), status);
  const banned = await rejection(initialize('"status":11'), {
    status: 11,
    statusName: 'ClientIDBlacklisted',
  });
  await initialize('"status":1,"app_name":"app","app_version":"1"');
  const deleted = await rejection(answer(session.authorizeByCredentials(CREDENTIALS), '"status":202'), {
    statusName: 'AppUserNotFound',
  });
  assert.equal([meaningOf(banned).verdict.reason, meaningOf(deleted).verdict.reason], ['revoked', 'revoked']);
  await rejection(answer(session.createAccount(CREDENTIALS), '"status":202'), {
    statusName: 'AppUserAlreadyExists',
  });
  await rejection(answer(session.blacklist(), '"status":11'), { statusName: 'AppBlacklistsQuotaExceeded' });
});

test("a reply's retry_after is capped, except the day-long limit on new accounts", async () => {
  const { session, answer } = await scripted('flat', 'initialized');
  const refusal = '"status":5,"retry_after":86400';
  await rejection(answer(session.authorizeByCredentials(CREDENTIALS), refusal), {
    retryAfter: MAX_RETRY_AFTER,
  });
  await rejection(answer(session.createAccount(CREDENTIALS), refusal), { retryAfter: 86_400_000 });
});

test("the balancer's Retry-After is capped", async () => {
  for (const status of [429, 503]) {
    const { session } = await scripted(
      'flat',
      'idle',
      {},
      balancerSays(status, '', { 'Retry-After': '86400' }),
    );
    await rejection(session.connect(), { retryAfter: MAX_RETRY_AFTER });
  }
});

test.run();
