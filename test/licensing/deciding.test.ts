import * as assert from 'uvu/assert';
import { waitFor } from 'xstate';
import { DIALECTS, nextEvent, rejection, suiteOf } from '../support/harness.js';
import {
  DAY,
  device,
  elsewhere,
  errorsOf,
  eventually,
  reaches,
  standing,
  stateOf,
  statuses,
} from './scene.js';

const test = suiteOf('Licensing decides who is in');

const ACCOUNT = { login: 'someone', password: 'a-password' };

const withFreeAccount = (dialect) => ({
  dialect,
  app: { licenseRequired: false },
  licenses: [{ key: 'PAID-0001', levels: ['pro'], duration: DAY }],
  accounts: [{ ...ACCOUNT, licenses: ['PAID-0001'] }],
});

for (const dialect of DIALECTS) {
  test(`${dialect}: one activation is remembered, and a restart is active before any network use`, async () => {
    const { emulator, open, create, key } = await device({ dialect });
    const first = await open();
    assert.is(first.status, 'signedOut');
    assert.equal(emulator.received, []);
    const snapshot = await first.activate(` ${key}\n`);
    assert.equal([snapshot.status, snapshot.levels, snapshot.isOnline], ['active', ['pro'], true]);
    assert.is(snapshot.offlineUntil, null);
    assert.ok(first.hasLevel('pro') && !first.hasLevel('gold'));
    await first.close();
    assert.not.ok(first.hasLevel('pro'));

    emulator.clearReceived();
    const second = create();
    let heard;
    second.subscribe(({ status }) => status === 'active' && (heard ??= emulator.received.length));
    const offline = await reaches(second.start(), { status: 'active' });
    assert.is(heard, 0);
    assert.is(offline.offlineUntil, offline.confirmedAt + 3 * DAY);
    await reaches(second, { isOnline: true });
  });

  test(`${dialect}: a pause and an unpause need nothing of the application`, async () => {
    const { emulator, activated, key } = await device({ dialect }, { retry: { minDelay: DAY } });
    const licensing = await activated();
    const seen = statuses(licensing);
    emulator.panel.pauseLicense(key);
    assert.equal((await reaches(licensing, { reason: 'paused' })).levels, []);
    emulator.panel.unpauseLicense(key);
    await reaches(licensing, { status: 'active', isOnline: true });
    assert.equal(seen, ['active', 'locked paused', 'active']);
  });

  test(`${dialect}: a pause that ends while the link is down strands nobody`, async () => {
    const { emulator, activated, key, outage } = await device({ dialect });
    const licensing = await activated();
    emulator.panel.pauseLicense(key);
    await reaches(licensing, { reason: 'paused' });
    const end = outage();
    await reaches(licensing, { reason: 'paused', isOnline: false });
    emulator.panel.unpauseLicense(key);
    end();
    await reaches(licensing, { status: 'active' });
  });

  for (const resume of [false, true]) {
    for (const [action, reason] of [
      ['pauseLicense', 'paused'],
      ['deleteLicense', 'revoked'],
    ]) {
      test(`${dialect}, resume ${resume}: ${action} while the link is down counts on reconnecting`, async () => {
        const { emulator, activated, key } = await device({ dialect }, { resume });
        const licensing = await activated();
        const end = emulator.faults.refuseHandshakes(503);
        emulator.faults.drop();
        const { confirmedAt } = await reaches(licensing, { status: 'active', isOnline: false });
        emulator.panel[action](key);
        end();
        assert.is((await reaches(licensing, { reason })).confirmedAt, confirmedAt);
      });
    }
  }

  for (const [action, reason, mend] of [
    ['pauseLicense', 'paused', 'unpauseLicense'],
    ['expireLicense', 'expired', 'extendLicense'],
    ['pauseApp', 'unavailable', 'unpauseApp'],
    ['blacklistLicense', 'revoked'],
    ['deleteLicense', 'revoked'],
    ['blacklistClientId', 'revoked'],
    ['disconnect', 'disconnected'],
    ['deleteApp', 'unavailable'],
  ]) {
    test(`${dialect}: ${action} locks as ${reason}, through a restart offline too`, async () => {
      const { emulator, activated, open, key, outage, options } = await device({ dialect });
      const first = await activated();
      emulator.panel[action](/License/.test(action) ? key : options.clientId);
      await reaches(first, { reason });
      await first.close();

      const end = outage();
      const second = await open();
      assert.is(standing(second), `locked ${reason}`);
      if (!mend) return;
      end();
      emulator.panel[mend](key, DAY);
      await reaches(second, { status: 'active', isOnline: true });
    });
  }

  test(`${dialect}: a key that is bound elsewhere locks as otherDevice, and is left at that`, async () => {
    const { emulator, activated, open, key } = await device({ dialect });
    await (await activated()).close();
    emulator.panel.resetClientId(key);
    await activated(elsewhere());
    const licensing = await open();
    await reaches(licensing, { reason: 'otherDevice' });
    assert.is(stateOf(licensing), 'locked.halted');
  });

  test(`${dialect}: an account that needs no license loses its levels with its time, and finds a renewal`, async () => {
    const { emulator, activated } = await device(withFreeAccount(dialect));
    const licensing = await activated({}, ACCOUNT);
    const seen = statuses(licensing);
    assert.ok(licensing.hasLevel('pro'));
    emulator.panel.expireLicense('PAID-0001');
    await eventually(() => !licensing.hasLevel('pro'));
    emulator.panel.extendLicense('PAID-0001', DAY);
    await eventually(() => licensing.hasLevel('pro'));
    assert.equal(seen, ['active']);
  });

  test(`${dialect}: an account loses the levels of a paused license, even after a doubt`, async () => {
    const { emulator, activated } = await device(withFreeAccount(dialect), {
      grace: 0,
      retry: { minDelay: DAY },
    });
    const licensing = await activated({}, ACCOUNT);
    emulator.panel.pauseLicense('PAID-0001');
    await eventually(() => !licensing.hasLevel('pro'));
    assert.is(licensing.status, 'active');
  });

  test(`${dialect}: looking for a renewal costs an account none of its own levels`, async () => {
    const server = { ...withFreeAccount(dialect), accounts: [{ ...ACCOUNT, levels: ['free'] }] };
    const { emulator, activated } = await device(server);
    const licensing = await activated({}, ACCOUNT);
    const seen = new Set();
    licensing.subscribe(({ levels }) => seen.add(levels.join()));
    await emulator.waitFor('getCurrentAccount', { count: 3 });
    assert.equal([...seen], ['free']);
  });

  test(`${dialect}: a verdict counts even if it takes longer than the grace`, async () => {
    const { emulator, activated, key } = await device({ dialect }, { grace: 0, retry: { minDelay: DAY } });
    const licensing = await activated();
    emulator.panel.reinitializeLicense(key);
    await reaches(licensing, { status: 'locked' });
    assert.is(stateOf(licensing), 'locked.halted');
  });

  test(`${dialect}: a reinitialized key is never presented again unasked`, async () => {
    const { emulator, activated, open, key, authorizations } = await device({ dialect });
    const first = await activated();
    emulator.panel.reinitializeLicense(key);
    // The envelope's events have no published meanings, so it cannot tell this from a revocation.
    await reaches(first, { reason: dialect === 'flat' ? 'reset' : 'revoked' });
    await first.close();
    const second = await open();
    await rejection(second.session(), { code: 'invalid_state' });
    assert.equal([stateOf(second), authorizations()], ['locked.halted', 1]);
    assert.is((await second.activate(key)).status, 'active');
  });
}

test('after a client id reset, another device gets the license and keeps it', async () => {
  const { emulator, activated, open, key, authorizations } = await device();
  const first = await activated();
  emulator.panel.resetClientId(key);
  await reaches(first, { reason: 'reset' });
  await emulator.waitFor({ kind: 'close' });
  await first.close();
  const second = await open();
  assert.equal([standing(second), stateOf(second), authorizations()], ['locked reset', 'locked.halted', 1]);
  await activated(elsewhere());
  assert.is((await second.refresh()).reason, 'otherDevice');
});

const OUTAGES = {
  'no node': ({ faults }) => faults.failLookups(100),
  'a captive portal': ({ faults }) => faults.failLookups({ status: 200, body: '<html>Log in</html>' }),
  'a hanging balancer': ({ faults }) => faults.failLookups('hang'),
  'a refused handshake': ({ faults }) => faults.refuseHandshakes(403),
  'a rate limit': ({ faults }) => faults.refuseHandshakes(429, { retryAfter: 300 }),
  'a server fault': ({ faults }) =>
    faults.failNext('authorizeByLicense', 'InternalServerError', { times: 99 }),
  'a full quota': ({ faults }) => faults.failNext('initialize', 'AppSessionsQuotaExceeded', { times: 99 }),
  'an unknown status': ({ faults }) => faults.failNext('authorizeByLicense', 999, { times: 99 }),
  'a failed subscription': ({ faults }) => faults.failNext('setPanelEventsSubscription', 6, { times: 99 }),
};

for (const [name, begin] of Object.entries(OUTAGES)) {
  test(`${name} keeps the allowance, renews nothing and never reads as a bad key`, async () => {
    const { emulator, activated, open, store } = await device();
    await (await activated()).close();
    const { confirmedAt } = JSON.parse(await store.load());
    begin(emulator);
    const timeout = name.includes('hanging') ? 200 : undefined;
    const within = await (await open({ timeout })).refresh();
    assert.equal([within.status, within.isOnline, within.confirmedAt], ['active', false, confirmedAt]);
    assert.is(standing(await open({ timeout, offlineFor: 0 })), 'locked offline');
  });
}

test("the envelope's other numbering of its statuses gives the same verdicts", async () => {
  const server = { dialect: 'envelope', readings: { statusNumbers: 'operationPages' } };
  const { emulator, activated, open, key } = await device(server);
  await (await activated()).close();
  emulator.panel.pauseLicense(key);
  const licensing = await open();
  await reaches(licensing, { reason: 'paused' });
  await licensing.close();
  emulator.panel.unpauseLicense(key);
  emulator.panel.resetClientId(key);
  await activated(elsewhere());
  assert.is(standing(await open()), 'locked otherDevice');
});

test('a server that is slow to answer our own close is no error, and delays no refresh', async () => {
  const { emulator, activated, key } = await device();
  const licensing = await activated();
  const errors = errorsOf(licensing);
  const closed = nextEvent(await licensing.session(), 'shutdown');
  licensing.subscribe(({ reason }) => reason && emulator.faults.stall());
  emulator.panel.resetClientId(key);
  await closed;
  assert.equal([(await licensing.refresh()).status, errors], ['active', []]);
});

test('a pause counts at once, also while an authorization is unanswered', async () => {
  const { emulator, activated, key } = await device({}, { retry: { minDelay: DAY }, timeout: DAY });
  const licensing = await activated();
  emulator.faults.hold('authorizeByLicense');
  const refreshed = licensing.refresh();
  await emulator.waitFor('authorizeByLicense', { count: 2 });
  emulator.panel.pauseLicense(key);
  assert.is((await refreshed).reason, 'paused');
});

test('a call that is made during a refresh runs authorized', async () => {
  const { emulator, activated } = await device();
  const licensing = await activated();
  const session = await licensing.session();
  const release = emulator.faults.hold('logout');
  const refreshed = licensing.refresh();
  await emulator.waitFor('logout');
  const flags = session.getVariable(emulator.sample.protectedVariable);
  release();
  assert.is(await flags, '{"export":true}');
  assert.is((await refreshed).isOnline, true);
});

test('a user who is locked for offline gets in when the service returns', async () => {
  const { activated, create, outage } = await device({}, { offlineFor: 0 });
  await (await activated()).close();
  const end = outage();
  const licensing = create();
  const seen = statuses(licensing);
  await waitFor(licensing.start().actor, ({ context }) => context.attempt >= 3);
  end();
  await reaches(licensing, { status: 'active' });
  assert.equal(seen, ['checking', 'locked offline', 'active']);
});

test('with no allowance, a blip and a refresh still lock nobody out', async () => {
  const { emulator, activated } = await device({}, { offlineFor: 0 });
  const licensing = await activated();
  const seen = statuses(licensing);
  const session = await licensing.session();
  emulator.faults.drop();
  await reaches(licensing, { isOnline: false });
  assert.is(await session.getVariable('feature-flags'), '{"export":true}');
  await reaches(licensing, { isOnline: true });
  await licensing.refresh();
  assert.is(await licensing.session(), session);
  assert.equal(seen, ['active']);
});

test('a verdict that was lifted between two runs is gone when the next one opens', async () => {
  const { emulator, activated, open, key } = await device();
  const first = await activated();
  emulator.panel.blacklistLicense(key);
  await reaches(first, { reason: 'revoked' });
  await first.close();
  emulator.panel.unblacklistLicense(key);
  assert.is((await open()).status, 'active');
});

test('an application that is paused while the link is down locks on reconnecting', async () => {
  const { emulator, activated, outage } = await device();
  const licensing = await activated();
  const end = outage();
  await reaches(licensing, { isOnline: false });
  emulator.panel.pauseApp();
  end();
  await reaches(licensing, { reason: 'unavailable' });
});

test('an API key that the server does not know is tried once', async () => {
  const { emulator, activated, open } = await device();
  await (await activated()).close();
  emulator.faults.failNext('initialize', 'AppNotFound');
  const licensing = await open({ offlineFor: 0 });
  assert.equal([standing(licensing), stateOf(licensing)], ['locked unavailable', 'locked.halted']);
});

test('nothing is sent during a rate limit, whoever asks', async () => {
  const { emulator, activated, key } = await device();
  const licensing = await activated();
  emulator.faults.close(4201, 'rate limited, 200 seconds left');
  await reaches(licensing, { status: 'active', isOnline: false });
  emulator.clearReceived();
  assert.is((await licensing.refresh()).status, 'active');
  const { retryAfter } = await rejection(licensing.activate(key), { code: 'rate_limited' });
  assert.ok(retryAfter > 100_000 && retryAfter <= 200_000);
  await rejection(licensing.session(), { code: 'rate_limited' });
  assert.equal(
    emulator.received.filter(({ kind }) => kind !== 'close'),
    [],
  );
});

test('a failure that waiting may not cure is reported, and is still an outage', async () => {
  const { emulator, activated, open } = await device();
  await (await activated()).close();
  emulator.faults.failLookups(102);
  const licensing = await open({ retry: { minDelay: DAY } });
  const errors = errorsOf(licensing);
  assert.is((await licensing.refresh()).status, 'active');
  assert.is(errors[0].balancerCode, 102);
});

for (const misuse of ['logout', 'shutdown']) {
  test(`a session that the application ends with ${misuse}() is authorized again`, async () => {
    const licensing = await (await device()).activated();
    const lost = reaches(licensing, { isOnline: false });
    await (await licensing.session())[misuse]().catch(() => {});
    await lost;
    await reaches(licensing, { status: 'active', isOnline: true });
  });
}

test.run();
