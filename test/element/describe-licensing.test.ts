import * as assert from 'uvu/assert';
import { CHECKING } from '../../src/licensing/checking-snapshot.js';
import { SENTENCES, describeLicensing } from '../../src/licensing/describe-licensing.js';
import { createLicensing, memoryStore } from '../../src/licensing/index.js';
import { startEmulator } from '../../src/emulator/index.js';
import { CLIENT_ID, DIALECTS, defer, rejection, suiteOf } from '../support/harness.js';
import { HOUR, PRO, REASONS } from './gate-scene.js';

const test = suiteOf('describeLicensing');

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
      ['wrongAccount', { email: 'no-address', password: 'any-password' }],
      ['needsKey', account, failNext('authorizeByCredentials', 'AppUserRequiresLicense')],
      ['usedKey', account, failNext('authorizeByCredentials', 'LicenseAlreadyActivated')],
      ['busy', sample.license, failNext('initialize', 'AppSessionsQuotaExceeded')],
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
