import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { authorized, initialized, withEmulator } from './bare-client.js';

const day = 86_400_000;
const simulated = (options) => () => ({ ...options, clock: new SimulatedClock() });
const user = { login: 'new-user', password: ' secret ', credentials_type: 0 };

test(
  'activation gives a timestamp, and later replies a remainder rounded up',
  withEmulator(simulated(), async (emulator, clock) => {
    const client = await initialized(emulator);
    const { license } = emulator.sample;
    const { time_left: timestamp } = await client.ask(2, { license });
    assert.ok(Math.abs(timestamp * 1000 - (Date.now() + 30 * day)) < 60_000);
    clock.increment(1500);
    assert.is((await client.ask(15)).time_left, 30 * 86_400 - 1);
    await client.ask(5);
    assert.is((await client.ask(2, { license })).time_left, 30 * 86_400 - 1);
  }),
);

test(
  'a license is bound to its first device until the panel resets it',
  withEmulator({}, async (emulator) => {
    const { license } = emulator.sample;
    await authorized(emulator);
    const other = await initialized(emulator, 'device-2');
    assert.is(await other.status(2, { license }), 502);
    emulator.panel.resetClientId(license);
    assert.is(await other.status(2, { license }), 1);
  }),
);

test(
  'bad licenses get their statuses',
  withEmulator({}, async (emulator) => {
    const { status } = await initialized(emulator);
    const { expiredLicense, pausedLicense, spareLicense } = emulator.sample;
    emulator.panel.blacklistLicense(spareLicense);
    const keys = [
      'no-such-key',
      'short',
      'x'.repeat(65),
      expiredLicense,
      pausedLicense,
      spareLicense,
      'SAMPLE-ACCOUNT-LICENSE',
    ];
    for (const [index, license] of keys.entries()) assert.is(await status(2, { license }), 100 + index);
  }),
);

test(
  'an expiry past 2^31 ms sends event 2 on time, and an extension moves it',
  withEmulator(simulated(), async (emulator, clock) => {
    const client = await authorized(emulator);
    emulator.panel.extendLicense(emulator.sample.license, day);
    clock.increment(31 * day - 1);
    assert.is((await client.ask(15)).time_left, 1);
    clock.increment(1);
    assert.is(await client.read(), '{"id":18446744073709551615,"event_type":2}');
    const { status, time_left: left, levels } = await client.ask(15);
    assert.equal([status, left, levels], [103, 0, ['pro']]);
  }),
);

test(
  'an account is created, authorized and given a license',
  withEmulator({}, async (emulator) => {
    const { ask, status } = await initialized(emulator);
    const { spareLicense } = emulator.sample;
    assert.is(await status(1, { ...user, password: 'abc' }), 207);
    assert.is(await status(1, user), 1);
    assert.is(await status(1, user), 202);
    assert.is(await status(4, { license: spareLicense }), 3);
    assert.is(await status(3, { ...user, password: 'secret' }), 200);
    assert.is(await status(3, user), 1);
    assert.is(await status(16), 203);
    assert.is(await status(4, { license: spareLicense }), 1);
    assert.is(await status(4, { license: spareLicense }), 106);
    const account = await ask(16);
    assert.equal([account.status, account.login, account.levels], [1, 'new-user', ['basic']]);
  }),
);

test(
  'an app that requires a license refuses accounts without one',
  withEmulator(
    { app: { licenseRequired: true }, accounts: [{ email: 'a@example.com', password: 'secret' }] },
    async (emulator) => {
      const { status } = await initialized(emulator);
      const byEmail = { login: 'a@example.com', password: 'secret', credentials_type: 1 };
      await authorized(emulator);
      assert.is(await status(1, user), 204);
      assert.is(await status(3, byEmail), 203);
      assert.is(await status(3, { ...byEmail, license: emulator.sample.license }), 107);
      assert.is(await status(3, { ...byEmail, license: emulator.sample.spareLicense }), 1);
    },
  ),
);

test(
  'the envelope gives an account a timestamp and reveals a paused license',
  withEmulator({ dialect: 'envelope' }, async (emulator) => {
    const { login, password, license } = emulator.sample;
    const account = await (await initialized(emulator)).ask(4, { login, password, credentials_type: 0 });
    assert.ok(account.time_left * 1000 > Date.now() + 29 * day);
    const client = await authorized(emulator);
    emulator.panel.pauseLicense(license);
    assert.is(await client.read(), '{"type":18,"payload":{"id":18446744073709551615,"event_type":10}}');
    assert.is(await client.status(16), 102);
  }),
);

test(
  'levels can be sent as an object',
  withEmulator({ levelsAs: 'object' }, async (emulator) => {
    assert.equal((await (await authorized(emulator)).ask(15)).levels, { level1: 'pro' });
  }),
);

test.run();
