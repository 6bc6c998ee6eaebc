import * as assert from 'uvu/assert';
import { cut } from '../recovery/outage.js';
import { initialize, simulated, simulation } from '../recovery/simulation.js';
import { DIALECTS, authorized, initialized, nextEvent, record, rejection } from '../support/harness.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf('what moves the entitlement');

const NONE = { status: 'none', levels: [], expiresAt: null };

/** Does something in the panel, and waits until the session has heard it and had its questions answered. */
async function inPanel({ emulator, session, settle }, action: string, ...args: unknown[]) {
  const heard = nextEvent(session, 'panel');
  emulator.panel[action](...(args.length > 0 ? args : [emulator.sample.license]));
  await heard;
  await settle();
  return session.entitlement;
}

for (const dialect of DIALECTS) {
  const isFlat = dialect === 'flat';

  test(`${dialect}: an authorization starts it and a logout ends it, with one event each`, async () => {
    const { emulator, clock, addSession } = await simulation({ dialect });
    const { session } = addSession();
    const changes = record(session, 'entitlement');
    await initialize(session, emulator);
    assert.equal([session.entitlement, session.hasLevel('pro')], [NONE, false]);

    await session.authorizeByLicense(emulator.sample.license);
    const valid = { status: 'valid', levels: ['pro'], expiresAt: new Date(clock.start + 30 * 86_400_000) };
    assert.equal(
      [session.entitlement, session.hasLevel('pro'), session.hasLevel('pr')],
      [valid, true, false],
    );
    await session.getCurrentLicense();
    await session.logout();
    assert.equal([changes, session.hasLevel('pro')], [[valid, NONE], false]);
  });

  test(`${dialect}: a refused authorization grants nothing, though its reply may list levels`, async () => {
    const { emulator, session } = await initialized({ dialect });
    await rejection(session.authorizeByLicense(emulator.sample.pausedLicense));
    await rejection(session.authorizeByLicense(emulator.sample.expiredLicense));
    assert.equal(session.entitlement, NONE);
  });

  test(`${dialect}: a pause stops it and an unpause restores it`, async () => {
    const scene = await simulated({ dialect });
    const before = scene.session.entitlement;
    assert.equal(await inPanel(scene, 'pauseLicense'), {
      ...before,
      status: 'paused',
      reason: 'LicensePaused',
    });
    assert.not(scene.session.hasLevel('pro'));
    assert.equal(await inPanel(scene, 'unpauseLicense'), before);
  });

  for (const [action, status, reason, state] of [
    ['expireLicense', 'expired', isFlat ? 'SubscriptionExpired' : 'LicenseExpired', 'authorized'],
    ['deleteLicense', 'revoked', isFlat ? 'LicenseDeleted' : 'LicenseNotFound', 'authorized'],
    ['blacklistLicense', 'revoked', isFlat ? 'LicenseBlacklisted' : 'NotAuthorized', 'initialized'],
    ['reinitializeLicense', 'revoked', isFlat ? 'LicenseReinitialized' : 'NotAuthorized', 'initialized'],
  ]) {
    test(`${dialect}: ${action} makes it ${status}, and an unpause does not undo that`, async () => {
      const scene = await simulated({ dialect });
      const { session } = scene;
      const entitlement = await inPanel(scene, action);
      assert.equal([entitlement.status, entitlement.reason, session.state], [status, reason, state]);
      assert.is((await inPanel(scene, 'sendEvent', 'LicenseUnpaused')).status, status);
      assert.not(session.hasLevel('pro'));
    });
  }

  test(`${dialect}: only a new authorization ends a revocation`, async () => {
    const scene = await simulated({ dialect });
    const { emulator, session } = scene;
    await inPanel(scene, 'blacklistLicense');
    emulator.panel.unblacklistLicense(emulator.sample.license);
    assert.is((await inPanel(scene, 'sendEvent', 'LicenseUnblacklisted')).status, 'revoked');
    await session.authorizeByLicense(emulator.sample.license);
    assert.ok(session.hasLevel('pro'));
  });

  test(`${dialect}: a license that ran out while paused is expired once unpaused`, async () => {
    const scene = await simulated({ dialect });
    const changes = record(scene.session, 'entitlement');
    for (const action of ['pauseLicense', 'expireLicense', 'unpauseLicense']) await inPanel(scene, action);
    assert.equal(
      changes.map(({ status }) => status),
      ['paused', 'expired'],
    );
  });

  test(`${dialect}: events that do not concern the user change nothing`, async () => {
    const scene = await simulated({ dialect });
    const changes = record(scene.session, 'entitlement');
    for (const event of ['AppVersionChanged', 'LicenseClientIDReset', 'LicenseUnpaused', 77, 9999]) {
      await inPanel(scene, 'sendEvent', event);
    }
    assert.equal([changes, scene.sent.filter(isQuestion).length], [[], isFlat ? 0 : 5]);
  });

  test(`${dialect}: it ends with the session, before the shutdown has finished`, async () => {
    const { session } = await authorized({ dialect });
    const changes = record(session, 'entitlement');
    const stopped = session.shutdown();
    assert.equal([session.state, session.entitlement], ['shuttingDown', NONE]);
    await stopped;
    assert.equal(changes, [NONE]);
  });

  test(`${dialect}: it ends when the vendor disconnects, or the actor is stopped`, async () => {
    const [evicted, stopped] = [await authorized({ dialect }), await authorized({ dialect })];
    evicted.emulator.panel.disconnect();
    await nextEvent(evicted.session, 'shutdown');
    stopped.session.actor.stop();
    assert.equal([evicted.session.entitlement, stopped.session.entitlement], [NONE, NONE]);
  });

  test(`${dialect}: blacklisting oneself ends it`, async () => {
    const { session } = await authorized({ dialect });
    await session.blacklist();
    assert.not(session.hasLevel('pro'));
  });
}

function isQuestion({ frame }) {
  return /^\{"type":(15,"id"|16,"payload")/.test(frame);
}

test('a listener for the panel event finds the entitlement already changed', async () => {
  const { emulator, session } = await authorized();
  const seen = new Promise((resolve) => session.on('panel', () => resolve(session.entitlement.status)));
  emulator.faults.send('{"id":18446744073709551615,"event_type":205}');
  assert.is(await seen, 'paused');
});

for (const [action, status] of [
  ['pauseLicense', 'paused'],
  ['deleteLicense', 'revoked'],
]) {
  test(`the flat OK that hides ${action} does not undo it, asked directly or after a resumption`, async () => {
    const scene = await simulated();
    await inPanel(scene, action);
    await scene.session.getCurrentLicense();
    await cut(scene);
    await scene.run(500);
    assert.equal([scene.session.state, scene.session.entitlement.status], ['authorized', status]);
  });
}

test("the envelope's event numbers are never read with the flat table", async () => {
  const scene = await simulated({ dialect: 'envelope' });
  for (const number of [2, 201, 204, 205])
    assert.is((await inPanel(scene, 'sendEvent', number)).status, 'valid');
});

test('without the subscription a flat session hears of no pause', async () => {
  const { emulator, session } = await authorized();
  await session.setPanelEventsSubscription(false);
  emulator.panel.pauseLicense(emulator.sample.license);
  await session.getCurrentLicense();
  assert.is(session.entitlement.status, 'valid');
});

test('a caller cannot change the entitlement through what it is given', async () => {
  const { session } = await authorized();
  (await session.getCurrentLicense()).levels.push('admin');
  assert.throws(() => session.entitlement.levels.push('admin'));
  assert.not(session.hasLevel('admin'));
});

test.run();
