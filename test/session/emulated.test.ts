import { createHash } from 'node:crypto';
import * as assert from 'uvu/assert';
import {
  DIALECTS,
  authorized,
  idle,
  initialized,
  nextEvent,
  rejection,
  suiteOf,
} from '../support/harness.js';

const test = suiteOf('every operation against the emulator');

const DAY = 86_400_000;
const daysLeft = ({ expiresAt }) => Math.round((expiresAt - Date.now()) / DAY);

for (const dialect of DIALECTS) {
  test(`${dialect}: initialize names the application, after a wrong key`, async () => {
    const { session, identity } = await idle({ dialect, app: { name: 'Editor', version: '2.1' } });
    await session.connect();
    await rejection(session.initialize({ ...identity, apiKey: 'x'.repeat(21) }), {
      statusName: dialect === 'flat' ? 'AppNotFound' : 'InvalidAPIKey',
    });
    assert.equal(await session.initialize(identity), { name: 'Editor', version: '2.1' });
    assert.ok((await session.ping()) >= 0);
    assert.is(await session.getOnlineUsersCount(), 1);
  });

  for (const levelsAs of ['array', 'object']) {
    test(`${dialect}: a license with levels as an ${levelsAs} is activated, read and used again`, async () => {
      const { emulator, session } = await initialized({ dialect, levelsAs });
      const key = emulator.sample.license;
      const licenses = [await session.authorizeByLicense(key), await session.getCurrentLicense()];
      await session.logout();
      licenses.push(await session.authorizeByLicense(key));
      for (const license of licenses)
        assert.equal([license.key, license.levels, daysLeft(license)], [key, ['pro'], 30]);
    });
  }

  test(`${dialect}: each bad license is refused under its own name`, async () => {
    const licenses = [
      { key: 'EXPIRED', status: 'expired' },
      { key: 'PAUSED', status: 'paused' },
      { key: 'BANNED', status: 'blacklisted' },
      { key: 'ELSEWHERE', clientId: 'another-device' },
    ];
    const { session } = await initialized({ dialect, licenses });
    for (const [key, statusName] of Object.entries({
      EXPIRED: 'LicenseExpired',
      PAUSED: 'LicensePaused',
      BANNED: 'LicenseBlacklisted',
      ELSEWHERE: 'ClientIDMismatch',
      MISSING: 'LicenseNotFound',
    })) {
      await rejection(session.authorizeByLicense(key), { statusName });
    }
  });

  for (const name of [{ login: 'newcomer' }, { email: 'new@example.com' }]) {
    test(`${dialect}: an account with a ${Object.keys(name)} is created, authorized and given a license`, async () => {
      const { emulator, session } = await initialized({ dialect, app: { licenseRequired: false } });
      const credentials = { ...name, password: ' spaced out ' };
      await session.createAccount({ ...credentials, comment: 'hello' });
      await rejection(session.createAccount(credentials), { statusName: 'AppUserAlreadyExists' });
      const trimmed = session.authorizeByCredentials({ ...name, password: 'spaced out' });
      await rejection(trimmed, { statusName: 'AppUserNotFound' });
      const { login, comment, expiresAt } = await session.authorizeByCredentials(credentials);
      assert.equal([login, comment, expiresAt], [name.login ?? name.email, 'hello', null]);
      await session.linkLicense(emulator.sample.license);
      const account = await session.getCurrentAccount();
      assert.equal([account.levels, daysLeft(account)], [['pro'], 30]);
    });
  }

  test(`${dialect}: a protected variable needs authorization`, async () => {
    const variables = { open: 'héllo 😀', closed: { content: 'inside', protected: true } };
    const { emulator, session } = await initialized({ dialect, variables });
    assert.is(await session.getVariable('open'), 'héllo 😀');
    await rejection(session.getVariable('missing'), { statusName: 'VariableNotFound' });
    await rejection(session.getVariable('closed'), { statusName: 'NotAuthorized' });
    await session.authorizeByLicense(emulator.sample.license);
    assert.is(await session.getVariable('closed'), 'inside');
  });

  test(`${dialect}: session values are stored and read`, async () => {
    const { session } = await initialized({ dialect });
    assert.is(await session.getSessionValue('theme'), undefined);
    await session.setSessionValue('theme', 'dark', { ttl: 600 });
    assert.is(await session.getSessionValue('theme'), 'dark');
    if (dialect === 'envelope') return;
    assert.is(await session.deleteSessionValue('theme'), true);
    assert.is(await session.deleteSessionValue('theme'), false);
  });

  test(`${dialect}: a file's metadata is read`, async () => {
    const { session } = await initialized({ dialect, files: { 'a.txt': 'hello' } });
    const checksum = createHash('sha256').update('hello').digest('hex');
    const expected = { checksum, size: 5, transferCount: 0, lastTransferredAt: null };
    assert.equal(await session.getFileMetadata('a.txt'), expected);
    await rejection(session.getFileMetadata('b.txt'), { statusName: 'FileNotFound' });
  });

  test(`${dialect}: a panel action is heard`, async () => {
    const { emulator, session } = await authorized({ dialect });
    emulator.panel.setVersion('3.0');
    const { name, content } = await nextEvent(session, 'panel');
    assert.equal(
      [name, content],
      dialect === 'flat' ? ['AppVersionChanged', { version: '3.0' }] : ['Unknown', {}],
    );
  });

  test(`${dialect}: blacklist succeeds, ends the entitlement and keeps the device out`, async () => {
    const { session, identity } = await authorized({ dialect });
    await session.blacklist('tampered');
    assert.not(session.hasLevel('pro'));
    await session[Symbol.asyncDispose]();
    await session.connect();
    await rejection(session.initialize(identity), { statusName: 'ClientIDBlacklisted' });
  });
}

test('the wrong dialect fails with advice to check the option', async () => {
  for (const [server, client] of [DIALECTS, DIALECTS.toReversed()]) {
    const { session, identity } = await idle({ dialect: server }, { dialect: client });
    await session.connect();
    await rejection(session.initialize(identity), { retryable: false, message: /dialect/ });
  }
});

test.run();
