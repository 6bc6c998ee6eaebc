import * as assert from 'uvu/assert';
import { cut, outage, recovery } from '../recovery/outage.js';
import { simulated } from '../recovery/simulation.js';
import {
  DIALECTS,
  authorized,
  initialized,
  fixChance,
  nextEvent,
  record,
  rejection,
} from '../support/harness.js';
import { suiteOf } from '../support/harness.js';
import { LICENSE_FIELDS, offersResumption, scripted } from '../support/scripted-server.js';

const test = suiteOf('asking the server again');
// These give exact moments. spread.test.ts shows how far chance moves them.
test.before.each(() => fixChance(0));

const ACCOUNT_LICENSE = 'SAMPLE-ACCOUNT-LICENSE';
const standing = ({ entitlement }) => [entitlement.status, entitlement.reason];
const account = (dialect, licenseRequired) => simulated({ dialect, app: { licenseRequired } }, {}, 'account');

async function hear({ session, settle }, act: () => void) {
  const heard = nextEvent(session, 'panel');
  act();
  await heard;
  await settle();
}

for (const dialect of DIALECTS) {
  for (const [action, reason] of [
    ['blacklistAccount', 'AppUserBlacklisted'],
    ['deleteAccount', 'AppUserNotFound'],
  ]) {
    test(`${dialect}: after ${action} the server is asked, and its answer revokes`, async () => {
      const scene = await account(dialect, false);
      await hear(scene, () => scene.emulator.panel[action](scene.emulator.sample.login));
      assert.equal(standing(scene.session), ['revoked', reason]);
    });
  }

  test(`${dialect}: an account that needs a license expires without it, and a link restores it`, async () => {
    const scene = await account(dialect, true);
    const { emulator, session } = scene;
    await hear(scene, () => emulator.panel.blacklistLicense(ACCOUNT_LICENSE));
    assert.equal(standing(session), ['expired', 'AppUserHasNoValidLicenses']);
    await session.linkLicense(emulator.sample.spareLicense);
    await scene.settle();
    assert.equal([session.entitlement.status, session.entitlement.levels], ['valid', ['basic']]);
  });

  for (const action of ['expireLicense', 'blacklistLicense', 'deleteLicense']) {
    test(`${dialect}: after ${action} an account that needs none goes on, without that level`, async () => {
      const scene = await account(dialect, false);
      await hear(scene, () => scene.emulator.panel[action](ACCOUNT_LICENSE));
      assert.equal(scene.session.entitlement, { status: 'valid', levels: [], expiresAt: null });
    });
  }

  test(`${dialect}: linking a license brings its level`, async () => {
    const { emulator, session, settle } = await account(dialect, false);
    await session.linkLicense(emulator.sample.spareLicense);
    await settle();
    assert.equal(session.entitlement.levels, ['pro', 'basic']);
  });

  test(`${dialect}: a burst of doubts costs two questions, the last one after the last doubt`, async () => {
    const { emulator, session, settle } = await account(dialect, false);
    const release = emulator.faults.hold('getCurrentAccount');
    emulator.panel.sendEvent('AccountChanged');
    await emulator.waitFor('getCurrentAccount');
    for (let count = 0; count < 20; count++) emulator.panel.sendEvent('AccountChanged');
    emulator.panel.blacklistAccount(emulator.sample.login);
    await session.getOnlineUsersCount();
    release();
    await settle();
    assert.equal([session.entitlement.status, emulator.runCount('getCurrentAccount')], ['revoked', 2]);
  });

  test(`${dialect}: a question that fails is reported, and repeated after 15 s`, async () => {
    const scene = await account(dialect, false);
    const { emulator, session, run } = scene;
    const errors = record(session, 'error');
    emulator.faults.failNext('getCurrentAccount', 'InternalServerError');
    await hear(scene, () => emulator.panel.blacklistAccount(emulator.sample.login));
    await run(14_999);
    assert.equal([session.entitlement.status, errors[0].statusName], ['valid', 'InternalServerError']);
    await run(1);
    assert.is(session.entitlement.status, 'revoked');
  });

  test(`${dialect}: NotAuthorized for some other call is checked, not believed`, async () => {
    const { emulator, session, settle } = await simulated({ dialect });
    emulator.faults.failNext('getVariable', 'NotAuthorized');
    await rejection(session.getVariable('motd'));
    await settle();
    assert.equal([session.entitlement.status, emulator.runCount('getCurrentLicense')], ['valid', 1]);
  });
}

test('a license event of unknown meaning is a reason to ask', async () => {
  const scene = await simulated();
  await hear(scene, () => scene.emulator.panel.sendEvent(250));
  assert.is(scene.emulator.runCount('getCurrentLicense'), 1);
});

for (const [action, expected] of [
  ['expireLicense', ['expired', 'LicenseExpired']],
  ['blacklistLicense', ['revoked', 'NotAuthorized']],
  ['reinitializeLicense', ['revoked', 'NotAuthorized']],
  // The flat dialect's answer shows neither of these, as the docs warn.
  ['pauseLicense', ['valid', undefined]],
  ['deleteLicense', ['valid', undefined]],
] as const) {
  test(`a resumption after a missed ${action} finds the license ${expected[0]}`, async () => {
    const scene = await authorized();
    const restore = await outage(scene);
    scene.emulator.panel[action](scene.emulator.sample.license);
    assert.equal([await recovery(scene, restore), standing(scene.session)], [{ resumed: true }, expected]);
  });
}

test('a resumption finds an account that was blacklisted meanwhile', async () => {
  const scene = await account('flat', false);
  await cut(scene);
  scene.emulator.panel.blacklistAccount(scene.emulator.sample.login);
  await scene.run(500);
  assert.equal(standing(scene.session), ['revoked', 'AppUserBlacklisted']);
});

test('an authorization whose stored reply comes after a resumption is checked too', async () => {
  const { emulator, session } = await initialized();
  const restore = emulator.faults.refuseHandshakes(503);
  emulator.faults.failLookups(101);
  emulator.faults.dropNext('authorizeByLicense');
  const authorization = session.authorizeByLicense(emulator.sample.license);
  await nextEvent(session, 'reconnecting');
  emulator.panel.blacklistLicense(emulator.sample.license);
  restore();
  await authorization;
  await session.getOnlineUsersCount();
  await session.getOnlineUsersCount();
  assert.equal(standing(session), ['revoked', 'NotAuthorized']);
});

test("an account event that overtakes the resumption's answer is asked about", async () => {
  const scene = await account('flat', false);
  const { emulator, session, clock, settle } = scene;
  const release = emulator.faults.hold('getCurrentAccount');
  await cut(scene);
  clock.advance(500);
  await emulator.waitFor('getCurrentAccount');
  emulator.panel.blacklistAccount(emulator.sample.login);
  await nextEvent(session, 'panel');
  release();
  await settle();
  assert.equal(standing(session), ['revoked', 'AppUserBlacklisted']);
});

test('a pause just after the repeated authorization is heard', async () => {
  const scene = await authorized();
  const { emulator, session } = scene;
  const release = emulator.faults.hold('authorizeByLicense');
  const reconnected = recovery(scene, () => emulator.faults.close(1001));
  await emulator.next('setPanelEventsSubscription');
  release();
  emulator.panel.pauseLicense(emulator.sample.license);
  await reconnected;
  await session.getOnlineUsersCount();
  assert.is(session.entitlement.status, 'paused');
});

test('a stored OK from before the cut does not outweigh the fresh answer that it follows', async () => {
  const options = { reconnect: { minDelay: 1 } };
  const { server, session } = await scripted('flat', 'license', options, offersResumption);
  const old = session.getCurrentLicense();
  await server.next();
  server.peer.socket.terminate();
  const [resent, question] = [await server.next(), await server.next()];
  question.reply('"status":103');
  resent.reply(`${LICENSE_FIELDS},"time_left":86400`);
  await old;
  assert.equal(standing(session), ['expired', 'LicenseExpired']);
});

test.run();
