import * as assert from 'uvu/assert';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { DAY, device, eventually, reaches, reversingCipher, standing } from './scene.js';

const test = suiteOf('Signing up, redeeming, and who the user is');

const ADA = { email: 'ada@example.test', password: 'a-password' };
const licenses = ['FIRST-KEY', 'SECOND-KEY'].map((key) => ({
  key,
  levels: [key.toLowerCase()],
  duration: DAY,
}));

for (const dialect of DIALECTS) {
  for (const licenseRequired of [true, false]) {
    const title = `${dialect}, licenseRequired ${licenseRequired}`;
    const shop = () =>
      device({ dialect, app: { licenseRequired }, licenses, accounts: [] }, { cipher: reversingCipher });

    test(`${title}: a user signs up, adds a key, and is remembered`, async () => {
      const { open, outage } = await shop();
      const licensing = await open();
      const { user, levels } = await licensing.signUp({ ...ADA, license: 'FIRST-KEY' });
      assert.equal([user.kind, user.name, levels], ['account', ADA.email, ['first-key']]);
      const redeemed = await licensing.redeem(' SECOND-KEY\n');
      assert.equal([redeemed.user, redeemed.levels], [user, ['first-key', 'second-key']]);
      await licensing.close();
      outage();
      assert.equal((await open()).getSnapshot().user, user);
    });

    test(`${title}: a failure names its cause, and leaves the present user as they were`, async () => {
      const { open } = await shop();
      const licensing = await open();
      await rejection(licensing.redeem('FIRST-KEY'), { code: 'invalid_state' });
      const snapshot = await licensing.signUp({ ...ADA, license: 'FIRST-KEY' });
      const other = { login: 'other', password: 'other-password' };
      await rejection(licensing.signUp({ ...ADA, password: 'another-one' }), {
        statusName: 'AppUserAlreadyExists',
      });
      await rejection(licensing.signUp({ ...other, license: 'FIRST-KEY' }), {
        statusName: 'LicenseAlreadyLinked',
      });
      await rejection(licensing.signUp('SECOND-KEY'), { code: 'invalid_argument' });
      await rejection(licensing.redeem('NO-SUCH-KEY'), { statusName: 'LicenseNotFound' });
      await rejection(licensing.redeem(7), { code: 'invalid_argument' });
      if (licenseRequired) await rejection(licensing.signUp(other), { statusName: 'AppUserRequiresLicense' });
      assert.is(licensing.getSnapshot(), snapshot);
      await licensing.activate('SECOND-KEY');
      await rejection(licensing.redeem('FIRST-KEY'), { code: 'invalid_state' });
    });

    for (const operation of ['createAccount', 'authorizeByCredentials']) {
      test(`${title}: a sign-up whose ${operation} is not answered says so, and can be repeated`, async () => {
        const { emulator, open } = await shop();
        const licensing = await open();
        emulator.faults.dropNext(operation);
        const account = { ...ADA, license: 'FIRST-KEY' };
        await rejection(licensing.signUp(account), { retryable: true, message: /repeating the call/ });
        assert.equal((await licensing.signUp(account)).levels, ['first-key']);
      });
    }

    test(`${title}: a key whose reply is lost is found, and redeeming it again is no error`, async () => {
      const { emulator, open } = await shop();
      const licensing = await open();
      await licensing.signUp({ ...ADA, license: 'FIRST-KEY' });
      emulator.faults.dropNext('authorizeByCredentials');
      await rejection(licensing.redeem('SECOND-KEY'), { message: /may have taken effect/ });
      await eventually(
        () => licensing.hasLevel('second-key') && !licensing.actor.getSnapshot().hasTag('asking'),
      );
      // A server may refuse a key that is linked already, even to this account.
      emulator.faults.failNext('authorizeByCredentials', 'LicenseAlreadyActivated');
      assert.equal((await licensing.redeem('SECOND-KEY')).levels, ['first-key', 'second-key']);
    });
  }

  test(`${dialect}: an account that is locked for lack of a license can redeem one, but not somebody else's`, async () => {
    const accounts = [{ ...ADA, licenses: ['FIRST-KEY'] }];
    const all = [...licenses, { key: 'TAKEN-KEY' }];
    const { emulator, activated, open } = await device({
      dialect,
      app: { licenseRequired: true },
      licenses: all,
      accounts,
    });
    await (await open({ store: { load: async () => '', save: async () => {} } })).activate('TAKEN-KEY');
    const licensing = await activated({ retry: { minDelay: DAY } }, ADA);
    for (let attempt = 0; attempt < 2; attempt++) {
      await rejection(licensing.redeem('TAKEN-KEY'), { statusName: 'LicenseAlreadyActivated' });
    }
    emulator.panel.expireLicense('FIRST-KEY');
    await reaches(licensing, { reason: 'expired' });
    assert.equal((await licensing.redeem('SECOND-KEY')).levels, ['second-key']);
  });
}

test('a reset is a verdict on the connection that added a key', async () => {
  const { emulator, open } = await device({ licenses, accounts: [] });
  const licensing = await open();
  await licensing.signUp({ ...ADA, license: 'FIRST-KEY' });
  emulator.panel.sendEvent('LicenseClientIDReset');
  await reaches(licensing, { isOnline: false });
  assert.is(standing(licensing), 'locked reset');
});

test('the limit on new accounts holds up no check', async () => {
  const { emulator, activated } = await device();
  const licensing = await activated();
  emulator.faults.failNext('createAccount', 'TooManyRequests', { fields: { retry_after: 80_000 } });
  await rejection(licensing.signUp(ADA), { retryAfter: 80_000_000 });
  assert.is((await licensing.refresh()).isOnline, true);
});

test('a sign-out ends a redemption, and is not undone by it', async () => {
  const { emulator, activated } = await device();
  const { login, password, spareLicense } = emulator.sample;
  const licensing = await activated({}, { login, password });
  await Promise.all([rejection(licensing.redeem(spareLicense), { code: 'shutdown' }), licensing.signOut()]);
  assert.is(standing(licensing), 'signedOut');
});

test("a user's id is random, and changes only when the user does", async () => {
  const { emulator, activated, open, key, options } = await device();
  const first = await activated();
  const { user, clientId } = first.getSnapshot();
  assert.equal([user.kind, user.name, clientId], ['key', 'ENSE', options.clientId]);
  assert.equal((await first.activate(key)).user, user);
  assert.is((await first.signOut()).user, null);
  await first.close();
  const second = await open();
  assert.equal((await second.activate(key)).user, user);
  assert.is.not((await second.activate(emulator.sample.spareLicense)).user.id, user.id);
  assert.is.not((await second.activate(key)).user.id, user.id);
});

test('a short key shows a third of itself at most', async () => {
  const { activated } = await device({ licenses: [{ key: 'ABCDEFGH' }] });
  assert.is((await activated({}, 'ABCDEFGH')).getSnapshot().user.name, 'GH');
});

test.run();
