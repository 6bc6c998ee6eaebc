import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import {
  ACCOUNT_FIELDS,
  CREDENTIALS,
  LICENSE,
  LICENSE_FIELDS,
  scripted,
} from '../support/scripted-server.js';

const test = suiteOf('the fields of replies');

const NOW = 2_000_000_000;
const YEAR = 365 * 86_400;

/** The license that these fields stand for, at the Unix time `NOW`. */
async function licenseOf(dialect, fields) {
  const clock = new SimulatedClock();
  clock.set(NOW * 1000);
  const { session, answer } = await scripted(dialect, 'initialized', { clock });
  return answer(session.authorizeByLicense(LICENSE), fields);
}

async function expiryOf(dialect, timeLeft) {
  const { expiresAt } = await licenseOf(dialect, `${LICENSE_FIELDS},"time_left":${timeLeft}`);
  return expiresAt && expiresAt.getTime() / 1000;
}

const EXPIRIES = [
  ['a small number is a remainder', 86_400, NOW + 86_400],
  ['just below 10^9 is a remainder', 999_999_999, NOW + 999_999_999],
  ['a moment to come is a timestamp', NOW + 60, NOW + 60],
  ['a moment just past is a timestamp', NOW - 5, NOW - 5],
  ['a moment a year past is still a timestamp', NOW - YEAR, NOW - YEAR],
  ['a moment more than a year past is a remainder', NOW - YEAR - 1, 2 * NOW - YEAR - 1],
  ['50 years is a remainder', 50 * YEAR, NOW + 50 * YEAR],
  ['digits in a string count as the number', '"86400"', NOW + 86_400],
  ['a negative number expires now', -5, NOW],
  ['the largest uint64 is the last date that there is', '18446744073709551615', 8.64e12],
  ['null is no expiry', 'null', null],
];

const LEVELS = [
  ['["a","b"]', ['a', 'b']],
  ['[]', []],
  ['{"plan":"gold","extra":"beta"}', ['gold', 'beta']],
  ['{"plan":"gold","seats":5,"more":["x"]}', ['gold']],
  ['{"constructor":"a","__proto__":"b"}', ['a', 'b']],
  ['{}', []],
  ['null', []],
];

for (const dialect of DIALECTS) {
  for (const [rule, timeLeft, expected] of EXPIRIES) {
    test(`${dialect}: time_left: ${rule}`, async () =>
      assert.is(await expiryOf(dialect, timeLeft), expected));
  }

  test(`${dialect}: levels come as a list or as an object's string values`, async () => {
    for (const [json, expected] of LEVELS) {
      assert.equal((await licenseOf(dialect, `"status":1,"license":"K","levels":${json}`)).levels, expected);
    }
  });

  test(`${dialect}: levels or time_left of any other shape fail the authorization`, async () => {
    for (const field of ['"levels":"pro"', '"levels":[1]', '"time_left":"soon"', '"time_left":{}']) {
      const message = new RegExp(field.split('"')[1]);
      await rejection(licenseOf(dialect, `${LICENSE_FIELDS},${field}`), { code: 'protocol_error', message });
    }
  });

  test(`${dialect}: optional fields may be null or absent`, async () => {
    const nothing = { levels: ['pro'], comment: null, ipAddress: null, expiresAt: null };
    for (const nulls of ['', ',"comment":null,"ip_address":null,"license_required":null']) {
      assert.equal(await licenseOf(dialect, LICENSE_FIELDS + nulls), { key: LICENSE, ...nothing });
      const { session, answer } = await scripted(dialect, 'initialized');
      const account = await answer(session.authorizeByCredentials(CREDENTIALS), ACCOUNT_FIELDS + nulls);
      assert.equal(account, { login: 'alice', licenseRequired: false, ...nothing });
    }
  });

  test(`${dialect}: a file's size is exact or refused, never rounded`, async () => {
    const { session, answer } = await scripted(dialect, 'initialized');
    const metadata = (size) =>
      answer(session.getFileMetadata('a.bin'), `"status":1,"checksum":"c","transfer_count":0,"size":${size}`);
    const expected = { checksum: 'c', size: 2 ** 53 - 1, transferCount: 0, lastTransferredAt: null };
    assert.equal(await metadata('9007199254740991'), expected);
    assert.equal(await metadata('"9007199254740991","last_transferred_at":null'), expected);
    for (const size of ['9007199254740993', '"18446744073709551615"', '-1', '1.5']) {
      await rejection(metadata(size), { code: 'protocol_error', message: /size/ });
    }
  });
}

test('a time_left of 0 expires now in the flat dialect, and never in the envelope', async () => {
  assert.is(await expiryOf('flat', 0), NOW);
  assert.is(await expiryOf('envelope', 0), null);
});

test('changing a result does not change the entitlement', async () => {
  const { session, answer } = await scripted('flat', 'initialized');
  const license = await answer(session.authorizeByLicense(LICENSE), LICENSE_FIELDS);
  license.levels.push('admin');
  assert.equal(session.entitlement.levels, ['pro']);
});

test.run();
