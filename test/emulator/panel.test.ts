import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { apiKey, authorized, dial, initialized, withEmulator } from './bare-client.js';

const event = (type) => `{"id":18446744073709551615,"event_type":${type}}`;

for (const [action, type, afterwards] of [
  ['expireLicense', 2, 103],
  ['resetClientId', 200, 1],
  ['blacklistLicense', 201, 3],
  ['unblacklistLicense', 202, 1],
  ['reinitializeLicense', 203, 3],
  ['deleteLicense', 204, 1],
  ['pauseLicense', 205, 1],
  ['unpauseLicense', 206, 1],
]) {
  test(
    `${action} sends ${type} to its holder only; current license then answers ${afterwards}`,
    withEmulator({}, async (emulator) => {
      const [holder, other] = [
        await authorized(emulator),
        await authorized(emulator, emulator.sample.spareLicense),
      ];
      emulator.panel[action](emulator.sample.license);
      assert.is(await holder.read(), event(type));
      assert.is(await holder.status(15), afterwards);
      assert.is(await other.status(15), 1);
    }),
  );
}

for (const [action, type, code, status] of [
  ['disconnect', 1, 4100, 1],
  ['pauseApp', 101, 4101, 601],
  ['deleteApp', 100, 4102, 600],
]) {
  test(
    `${action} sends ${type}, then closes with ${code}`,
    withEmulator({}, async (emulator) => {
      const client = await authorized(emulator);
      emulator.panel[action]();
      assert.is(await client.read(), event(type));
      assert.is((await client.closed)[0], code);
      assert.is(
        await (await dial(emulator)).status(0, { websocket_api_key: apiKey, client_id: 'device-1' }),
        status,
      );
    }),
  );
}

test(
  'events reach only a subscribed session',
  withEmulator({}, async (emulator) => {
    const client = await initialized(emulator);
    emulator.panel.setVersion('1.5');
    assert.is(await client.status(17, { subscribed: true }), 1);
    emulator.panel.setVersion('2.0');
    assert.is(
      await client.read(),
      '{"id":18446744073709551615,"event_type":102,"content":{"version":"2.0"}}',
    );
    emulator.panel.sendEvent(250);
    assert.is(await client.read(), event(250));
  }),
);

test(
  'an account hears of changes, and current account shows them',
  withEmulator({}, async (emulator) => {
    const { panel, sample } = emulator;
    const client = await initialized(emulator);
    await client.ask(17, { subscribed: true });
    await client.ask(3, { login: sample.login, password: sample.password, credentials_type: 0 });
    for (const [act, type, status] of [
      [() => panel.blacklistAccount(sample.login), 300, 201],
      [() => panel.unblacklistAccount(sample.login), 302, 1],
      [() => panel.expireLicense('SAMPLE-ACCOUNT-LICENSE'), 2, 203],
      [() => panel.deleteAccount(sample.login), 301, 200],
    ]) {
      act();
      assert.is(await client.read(), event(type));
      assert.is(await client.status(16), status);
    }
  }),
);

test(
  'setLevels sends no event, and the next answer about the license or its account has the new levels',
  withEmulator({}, async (emulator) => {
    const { panel, sample } = emulator;
    const [holder, member] = [await authorized(emulator), await initialized(emulator)];
    await member.ask(17, { subscribed: true });
    await member.ask(3, { login: sample.login, password: sample.password, credentials_type: 0 });
    const levels = ['pro', 'team'];
    panel.setLevels(sample.license, levels);
    levels.pop();
    panel.setLevels('SAMPLE-ACCOUNT-LICENSE', []);
    assert.equal((await holder.ask(15)).levels, ['pro', 'team']);
    assert.equal((await member.ask(16)).levels, []);
    assert.throws(() => panel.setLevels(sample.license, 'pro'), /Invalid levels: it must be an array/);
  }),
);

test(
  'data can be added, changed and removed while it runs',
  withEmulator({}, async (emulator) => {
    const { panel } = emulator;
    panel.addLicense({ key: 'LATE-LICENSE' });
    const client = await authorized(emulator, 'LATE-LICENSE');
    panel.setVariable('motd', '');
    assert.is((await client.ask(11, { name: 'motd' })).content, '');
    panel.deleteFile('update.bin');
    assert.is(await client.status(9, { filename: 'update.bin' }), 300);
    panel.blacklistClientId('device-1');
    assert.is((await client.closed)[0], 4204);
  }),
);

test(
  'an unknown license is refused without being quoted',
  withEmulator({}, async ({ panel }) => {
    assert.throws(
      () => panel.pauseLicense('MARKER-KEY'),
      (error) => error.code === 'invalid_argument' && !error.message.includes('MARKER'),
    );
  }),
);

test.run();
