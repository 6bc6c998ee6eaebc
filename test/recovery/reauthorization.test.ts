import * as assert from 'uvu/assert';
import { DIALECTS, authorized, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { LICENSE_FIELDS, acceptsLicenses, initializes, scripted } from '../support/scripted-server.js';
import { cut, outage, recovery } from './outage.js';
import { initialize, simulation } from './simulation.js';

const test = suiteOf('authorizing again');

const startOver = (scene) => recovery(scene, () => scene.emulator.faults.close(1001));
const authorizations = ({ emulator }) => emulator.packets('authorizeByLicense').length;
const standing = ({ session }) => [session.state, session.entitlement.status, session.entitlement.reason];

for (const dialect of DIALECTS) {
  test(`${dialect}: never after a logout`, async () => {
    const scene = await authorized({ dialect });
    await scene.session.logout();
    await startOver(scene);
    assert.equal([standing(scene), authorizations(scene)], [['initialized', 'none', undefined], 1]);
  });

  test(`${dialect}: never after a logout that was lost with the link`, async () => {
    const scene = await authorized({ dialect }, { resume: false });
    scene.emulator.faults.dropNext('logout', { when: 'before' });
    await rejection(scene.session.logout(), { code: 'connection_lost' });
    await scene.session.getOnlineUsersCount();
    assert.equal([standing(scene), authorizations(scene)], [['initialized', 'none', undefined], 1]);
  });

  test(`${dialect}: never after a logout that was given up while the last authorization was in flight`, async () => {
    const options = { reconnect: { minDelay: 1, maxDelay: 5 } };
    const { server, session } = await scripted(dialect, 'license', options);
    server.behaviours = [initializes];
    server.peer.socket.close(1001);
    const authorization = await server.next();
    const controller = new AbortController();
    const failed = rejection(session.logout({ signal: controller.signal }));
    controller.abort();
    await failed;
    await recovery({ session }, () => authorization.reply(LICENSE_FIELDS));

    server.behaviours = [initializes, acceptsLicenses];
    await recovery({ session }, () => server.peer.socket.close(1001));
    assert.equal(standing({ session }), ['initialized', 'none', undefined]);
  });

  test(`${dialect}: never after a logout that waited behind the authorization, and then for the pacer`, async () => {
    const { emulator, run, addSession } = await simulation({ dialect });
    const { endpoint } = emulator;
    const { session } = addSession({ endpoint, resume: false, rateLimit: { actions: 2, window: 5000 } });
    await initialize(session, emulator);
    const authorizing = session.authorizeByLicense(emulator.sample.license);
    const loggedOut = session.logout();
    await authorizing;
    await cut({ emulator, session });
    await run(20_000);
    await loggedOut;
    assert.equal(
      [standing({ session }), authorizations({ emulator })],
      [['initialized', 'none', undefined], 1],
    );
  });

  for (const status of ['valid', 'paused']) {
    test(`${dialect}: never after a logout made while ${status} and offline, which ends in none`, async () => {
      const scene = await authorized({ dialect }, { resume: false });
      if (status === 'paused') {
        scene.emulator.panel.pauseLicense(scene.emulator.sample.license);
        await nextEvent(scene.session, 'entitlement');
      }
      const restore = await outage(scene);
      const loggedOut = scene.session.logout();
      restore();
      await loggedOut;
      assert.equal([standing(scene), authorizations(scene)], [['initialized', 'none', undefined], 1]);
    });
  }

  for (const action of ['blacklistLicense', 'reinitializeLicense', 'deleteLicense'] as const) {
    test(`${dialect}: never after ${action}`, async () => {
      const scene = await authorized({ dialect });
      scene.emulator.panel[action](scene.emulator.sample.license);
      const { reason } = await nextEvent(scene.session, 'entitlement');
      await startOver(scene);
      assert.equal([standing(scene), authorizations(scene)], [['initialized', 'revoked', reason], 1]);
    });
  }

  for (const [action, status, reason] of [
    ['pauseLicense', 'paused', 'LicensePaused'],
    ['expireLicense', 'expired', 'LicenseExpired'],
    ['blacklistLicense', 'revoked', 'LicenseBlacklisted'],
    ['deleteLicense', 'revoked', 'LicenseNotFound'],
  ] as const) {
    test(`${dialect}: refused after ${action} while offline, the entitlement ends and says why`, async () => {
      const scene = await authorized({ dialect }, { resume: false });
      const restore = await outage(scene);
      scene.emulator.panel[action](scene.emulator.sample.license);
      await recovery(scene, restore);
      assert.equal(
        [standing(scene), scene.session.hasLevel('pro')],
        [['initialized', status, reason], false],
      );
    });
  }

  test(`${dialect}: a status that nobody knows is no success, and no verdict either`, async () => {
    const scene = await authorized({ dialect });
    scene.emulator.faults.failNext('authorizeByLicense', 999);
    await startOver(scene);
    assert.equal(standing(scene), ['authorized', 'valid', undefined]);
    assert.is(authorizations(scene), 3);
  });

  test(`${dialect}: it is the latest user who is authorized again`, async () => {
    const scene = await authorized({ dialect });
    const { emulator, session } = scene;
    await session.logout();
    await session.authorizeByLicense(emulator.sample.spareLicense);
    await startOver(scene);
    assert.equal(session.entitlement.levels, ['basic']);
  });

  for (const ending of ['aborted', 'timed out']) {
    test(`${dialect}: a queued authorization that was ${ending} never reaches the server`, async () => {
      const { emulator, run, addSession } = await simulation({ dialect });
      const { session } = addSession();
      await initialize(session, emulator);
      await cut({ emulator, session });
      const controller = new AbortController();
      const call = { signal: controller.signal, timeout: 100 };
      const failed = rejection(session.authorizeByLicense(emulator.sample.license, call));
      if (ending === 'aborted') controller.abort('gone');
      await run(500);

      const error = await failed;
      assert.is(error.code ?? error, ending === 'aborted' ? 'gone' : 'timed_out');
      await session.getOnlineUsersCount();
      assert.equal([session.state, authorizations({ emulator })], ['initialized', 0]);
    });
  }
}

test.run();
