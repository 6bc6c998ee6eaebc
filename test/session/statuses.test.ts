import * as assert from 'uvu/assert';
import { BlazeauthError } from '../../src/index.js';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { CREDENTIALS, scripted } from '../support/scripted-server.js';

const test = suiteOf('statuses');

const TABLES = {
  flat: `2 InvalidAPIKey 3 NotAuthorized 4 AlreadyInitialized 5 TooManyRequests 6 InternalServerError
    7 AlreadyAuthorized 8 RateLimited 100 LicenseNotFound 101 LicenseTooShort 102 LicenseTooLong
    103 LicenseExpired 104 LicensePaused 105 LicenseBlacklisted 106 LicenseAlreadyLinked
    107 LicenseAlreadyActivated 200 AppUserNotFound 201 AppUserBlacklisted 202 AppUserAlreadyExists
    203 AppUserHasNoValidLicenses 204 AppUserRequiresLicense 205 AppUserLoginTooShort 206 AppUserLoginTooLong
    207 AppUserPasswordTooShort 300 FileNotFound 301 FileInvalidName 303 FileInvalidResumeOffset
    305 FileNotBeingTransferred 400 VariableNotFound 401 VariableInvalidName 500 ClientIDTooShort
    501 ClientIDTooLong 502 ClientIDMismatch 503 ClientIDBlacklisted 600 AppNotFound 601 AppPaused
    602 AppSessionsQuotaExceeded 603 AppAccountsQuotaExceeded 604 AppBlacklistsQuotaExceeded
    700 StoreValueNotFound 701 StoreOutOfMemory 702 StoreOutOfEntries`,
  envelope: `2 InvalidAPIKey 3 NotAuthorized 4 AlreadyInitialized 5 TooManyRequests 6 InternalServerError
    7 StoreValueNotFound 8 AlreadyAuthorized 9 RateLimited 10 AppSessionsQuotaExceeded
    11 AppBlacklistsQuotaExceeded 12 AppAccountsQuotaExceeded 100 LicenseNotFound 101 LicenseExpired
    102 LicensePaused 103 LicenseBlacklisted 104 LicenseAlreadyLinked 105 LicenseAlreadyActivated
    200 AppUserNotFound 201 AppUserBlacklisted 202 AppUserAlreadyExists 203 AppUserHasNoValidLicenses
    204 AppUserRequiresLicense 205 AppUserLoginTooLong 206 AppUserLoginTooShort 300 FileNotFound
    304 FileStorageQuotaExceeded 305 FileInvalidName 308 FileTransferStopped 400 VariableNotFound
    401 VariablePaused 404 VariableNameTooLong 500 ClientIDTooLong 501 ClientIDMismatch
    502 ClientIDBlacklisted 504 StoreKeyTooLong 507 StoreValueTooLong`,
};
const RETRYABLE = ['TooManyRequests', 'InternalServerError', 'RateLimited', 'AppSessionsQuotaExceeded'];

for (const dialect of DIALECTS) {
  const names = new Map(
    [...TABLES[dialect].matchAll(/(\d+) (\w+)/g)].map(([, n, name]) => [Number(n), name]),
  );

  test(`${dialect}: each documented status fails the call with its number, its name and a remedy`, async () => {
    const { session, answer } = await scripted(dialect, 'initialized');
    for (const [status, statusName] of names) {
      const error = await rejection(answer(session.getVariable('motd'), `"status":${status},"content":"x"`), {
        code: 'status',
        status,
        statusName,
        retryable: RETRYABLE.includes(statusName),
        message: new RegExp(`getVariable: ${statusName} \\(status ${status}\\)\\. \\w`),
      });
      assert.instance(error, BlazeauthError);
    }
    assert.is(session.state, 'initialized');
  });

  test(`${dialect}: any other number is unsupported, and the session goes on`, async () => {
    const { session, answer } = await scripted(dialect, 'initialized');
    const others = Array.from({ length: 800 }, (_, index) => index + 2).filter(
      (status) => !names.has(status),
    );
    for (const status of [...others, -1, 1.5, 2 ** 32 + 1]) {
      const expected = { code: 'unsupported', status, statusName: undefined, retryable: false };
      await rejection(answer(session.getVariable('motd'), `"status":${status},"content":"x"`), expected);
    }
    assert.is(await answer(session.getVariable('motd'), '"status":1,"content":"x"'), 'x');
  });

  test(`${dialect}: retry_after becomes milliseconds, unless it is no length of time`, async () => {
    const { session, answer } = await scripted(dialect, 'initialized');
    for (const [seconds, retryAfter] of [['90', 90_000], ['null'], ['-5'], ['1e999'], ['{}']]) {
      const refused = answer(session.createAccount(CREDENTIALS), `"status":5,"retry_after":${seconds}`);
      await rejection(refused, { statusName: 'TooManyRequests', retryAfter });
    }
  });
}

test("an absent session value is a result, by each dialect's own number", async () => {
  const flat = await scripted('flat', 'initialized');
  assert.is(await flat.answer(flat.session.getSessionValue('k'), '"status":700'), undefined);
  assert.is(await flat.answer(flat.session.deleteSessionValue('k'), '"status":700'), false);
  await rejection(flat.answer(flat.session.getSessionValue('k'), '"status":7'), { code: 'status' });

  const { session, answer } = await scripted('envelope', 'initialized');
  assert.is(await answer(session.getSessionValue('k'), '"status":7'), undefined);
  await rejection(answer(session.getSessionValue('k'), '"status":700'), { code: 'unsupported' });
});

test('an error survives JSON with its message and details', async () => {
  const { session, answer } = await scripted('flat', 'initialized');
  const error = await rejection(answer(session.getVariable('motd'), '"status":400'));
  assert.equal(JSON.parse(JSON.stringify(error)), {
    name: 'BlazeauthError',
    code: 'status',
    status: 400,
    statusName: 'VariableNotFound',
    retryable: false,
    message: error.message,
  });
});

test.run();
