import * as assert from 'uvu/assert';
import { CHECKING } from '../../machines/licensing/snapshot.js';
import { describeLicensing } from '../../src/licensing/describe-licensing.js';
import { licensingSentences } from '../../src/licensing/sentences.js';
import { createLicensing, memoryStore } from '../../src/licensing/index.js';
import { startEmulator } from '../../src/emulator/index.js';
import { CLIENT_ID, DIALECTS, defer, rejection, suiteOf } from '../support/harness.js';
import { HOUR, PRO, REASONS } from './gate-scene.js';

const test = suiteOf('describeLicensing');
const SENTENCES = licensingSentences();

test('each status and each reason reads differently', () => {
  const snapshots = [
    ...['checking', 'signedOut', 'active'].map((status) => ({ ...CHECKING, status })),
    ...REASONS.map((reason) => ({ ...CHECKING, status: 'locked', reason })),
  ];
  const sentences = snapshots.map((snapshot) => describeLicensing(snapshot));
  assert.is(new Set(sentences).size, 12);
  for (const sentence of sentences) assert.match(sentence, /^[A-Z].*[.…]$/);
});

test('an active user is warned of whatever ends first, and only when it is near', () => {
  const sentences = { active: 'active', offlineEnding: 'offline', licenseEnding: 'license' };
  const inHours = (hours) => (hours === null ? null : Date.now() + hours * HOUR);
  for (const [confirmed, offline, expires, expected] of [
    [0, null, 73, 'active'],
    [0, null, 71, 'license'],
    [-47, 25, null, 'active'],
    [-49, 23, 60, 'offline'],
    [0, 1, null, 'active'],
    [-0.6, 0.4, null, 'offline'],
    [-60, 6, 5, 'license'],
    [0, null, -2, 'active'],
  ]) {
    const times = {
      confirmedAt: inHours(confirmed),
      offlineUntil: inHours(offline),
      expiresAt: inHours(expires),
    };
    assert.is(describeLicensing({ ...PRO, ...times }, { sentences }), expected, JSON.stringify(times));
  }
});

test('a warning gives its time in the locale, or in the default one if that is malformed', () => {
  const snapshot = { ...CHECKING, ...PRO, expiresAt: new Date(2020, 4, 4, 15, 30).getTime() };
  const sentences = { licenseEnding: 'Bis {time}' };
  assert.match(describeLicensing(snapshot, { sentences, locale: 'de' }), /^Bis 4\. Mai.* 15:30$/);
  assert.is(describeLicensing(snapshot, { locale: 'de_DE' }), describeLicensing(snapshot));
});

const nameOf = (subject) => {
  const sentences = Object.fromEntries(Object.keys(SENTENCES).map((name) => [name, name]));
  return describeLicensing(subject, { sentences });
};
const problem = (kind) => ({ kind, message: 'For the developer.' });

test('a problem is named in every status, and only the network is blamed on the connection', () => {
  const offline = { confirmedAt: Date.now(), offlineUntil: Date.now() + 72 * HOUR };
  const ending = { confirmedAt: Date.now() - 70 * HOUR, offlineUntil: Date.now() + 2 * HOUR };
  for (const [kind, ...expected] of [
    ['network', 'offline', 'offline', 'workingOffline', 'offlineEnding'],
    ['service', 'serviceFault', 'serviceFault', 'workingUnchecked', 'workingUnchecked'],
    ['quota', 'busy', 'busy', 'workingUnchecked', 'workingUnchecked'],
    ['rateLimit', 'rateLimited', 'rateLimited', 'workingUnchecked', 'workingUnchecked'],
    ['setup', 'setup', 'setup', 'reloadBy', 'reloadBy'],
    ['storage', 'storage', 'offline', 'storage', 'storage'],
  ]) {
    const snapshots = [
      { status: 'signedOut' },
      { status: 'locked', reason: 'offline' },
      { ...PRO, ...offline },
      { ...PRO, ...ending },
    ].map((fields) => ({ ...CHECKING, ...fields, problem: problem(kind) }));
    assert.equal(snapshots.map(nameOf), expected, kind);
    assert.is(nameOf({ ...CHECKING, status: 'locked', reason: 'paused', problem: problem(kind) }), 'paused');
    for (const snapshot of snapshots) assert.not.match(describeLicensing(snapshot), /developer|[{}]|Invalid/);
  }
  assert.is(
    nameOf({ ...CHECKING, ...PRO, ...ending }),
    'active',
    'between two checks, nothing is in the way',
  );
});

test("an account's lock claims no more than the server has said", () => {
  const locked = (kind, reason) => ({
    ...CHECKING,
    status: 'locked',
    reason,
    user: { kind, id: '1', name: 'a' },
  });
  assert.equal(
    ['key', 'account'].flatMap((kind) =>
      ['expired', 'revoked'].map((reason) => nameOf(locked(kind, reason))),
    ),
    ['expired', 'revoked', 'noLicense', 'accountRefused'],
  );
});

test('an error gets the sentence of its cause, whatever its message says', () => {
  for (const [name, error] of [
    ['takenLogin', { statusName: 'AppUserAlreadyExists' }],
    ['shortPassword', { statusName: 'AppUserPasswordTooShort' }],
    ['badLogin', { statusName: 'AppUserLoginTooShort' }],
    ['noNewAccounts', { statusName: 'AppAccountsQuotaExceeded' }],
    ['blockedAccount', { statusName: 'AppUserBlacklisted' }],
    ['blockedDevice', { code: 'closed', closeCode: 4204 }],
    ['serviceFault', { code: 'balancer', kind: 'service' }],
    ['setup', { code: 'unsupported', kind: 'setup' }],
    ['rateLimited', { code: 'rate_limited' }],
    ['rateLimitedFor', { statusName: 'TooManyRequests', retryAfter: 5000 }],
    ['failed', { code: 'shutdown' }],
    ['failed', { code: 'invalid_argument' }],
    ['failed', { statusName: 'VariableNotFound' }],
  ]) {
    assert.is(nameOf({ ...error, message: 'The license key, login or password, from pasting' }), name);
  }
});

test('a rate limit says how long to wait, and never too short a time', () => {
  for (const [retryAfter, wait] of [
    [14_200, 'in 15 seconds'],
    [241_000, 'in 5 minutes'],
    [23.5 * HOUR, 'in 24 hours'],
  ]) {
    assert.match(describeLicensing({ code: 'rate_limited', retryAfter }, { locale: 'en' }), `again ${wait}.`);
  }
});

test('a translation that has only the basic sentences stays in its language', () => {
  const sentences = { busy: 'Später.', expired: 'Abgelaufen.' };
  assert.is(describeLicensing({ code: 'rate_limited', retryAfter: 1 }, { sentences }), 'Später.');
  const account = { ...CHECKING, status: 'locked', reason: 'expired', user: { kind: 'account' } };
  assert.is(describeLicensing(account, { sentences }), 'Abgelaufen.');
});

test('anything else gets a general sentence that quotes nothing', () => {
  for (const subject of [undefined, null, 'secret', 7, new Error('secret'), { status: 999 }]) {
    assert.is(describeLicensing(subject), SENTENCES.failed);
  }
});

test('a key that has used up its activations reads as one on another device', () => {
  assert.is(describeLicensing({ statusName: 'LicenseActivationLimitReached' }), SENTENCES.otherDevice);
});

for (const dialect of DIALECTS) {
  test(`${dialect}: each way in which activate fails has its sentence`, async () => {
    const emulator = await startEmulator({ dialect, rateLimit: false });
    defer(() => emulator.close());
    const { apiKey, options, sample, panel, faults } = emulator;
    panel.addLicense({ key: 'TAKEN-KEY', clientId: 'another-device' });
    panel.addLicense({ key: 'BANNED-KEY', status: 'blacklisted' });
    const account = { login: sample.login, password: sample.password };
    const failNext = (operation, status) => () => faults.failNext(operation, status);

    for (const [name, proof, prepare] of [
      ['wrongKey', 'NO-SUCH-KEY'],
      ['wrongKey', ' '],
      ['oddKey', `“${sample.license}”`],
      ['oddKey', 'A–B'],
      ['paused', sample.pausedLicense],
      ['expired', sample.expiredLicense],
      ['otherDevice', 'TAKEN-KEY'],
      ['revoked', 'BANNED-KEY'],
      ['wrongAccount', { ...account, password: 'another-password' }],
      ['badLogin', { email: 'no-address', password: 'any-password' }],
      ['needsKey', account, failNext('authorizeByCredentials', 'AppUserRequiresLicense')],
      ['usedKey', account, failNext('authorizeByCredentials', 'LicenseAlreadyActivated')],
      ['busy', sample.license, failNext('initialize', 'AppSessionsQuotaExceeded')],
      ['serviceFault', sample.license, failNext('initialize', 'InternalServerError')],
      ['unavailable', sample.license, () => panel.pauseApp()],
      ['offline', sample.license, () => faults.failLookups({ status: 200, body: '<h1>Hotel Wi-Fi</h1>' })],
      ['offline', sample.license, () => emulator.close()],
    ]) {
      await prepare?.();
      const identity = { appName: 'test', apiKey, clientId: CLIENT_ID };
      const licensing = createLicensing({ ...options, ...identity, store: memoryStore(), rateLimit: false });
      const error = await rejection(licensing.activate(proof)).finally(() => licensing.close());
      assert.is(describeLicensing(error), SENTENCES[name], error.message);
    }
  });
}

test.run();
