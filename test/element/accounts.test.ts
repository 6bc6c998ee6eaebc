import * as assert from 'uvu/assert';
import { gateSentences } from '../../src/element/index.js';
import { browserSuiteOf } from '../browser/browser-suite.js';
import {
  ACCOUNT,
  DEVICE,
  FREE,
  HOUR,
  KEY_USER,
  LINKS,
  PAUSED,
  PRO,
  REASONS,
  controlsOf,
  panel,
  problem,
  serveGate,
} from './gate-scene.js';

const test = browserSuiteOf('the gate, through the life of a customer');
const url = await serveGate();

const openGate = async () => controlsOf(await test.visit(url));
const keys = async (page, ...names) => {
  for (const name of names) await page.keyboard.press(name);
};

async function stopClock(page) {
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + HOUR);
}

test('the keyboard alone signs up, with fields that a password manager understands', async () => {
  const { page, set, attributes, refuse, shows, focused, calls } = await openGate();
  await attributes({ 'sign-in': 'email', 'sign-up': '' });
  await set({ status: 'signedOut' });
  const purposes = () =>
    page.locator('input:visible').evaluateAll((all) => all.map((each) => each.autocomplete));
  assert.equal(await purposes(), ['username', 'current-password']);
  await keys(page, 'Tab', 'Tab', ...'a@b.c', 'Tab', 'x', 'Tab', 'Tab', 'Enter');
  assert.equal(await purposes(), ['username', 'new-password']);
  assert.is(await focused(), 'password', 'the name is kept, and the password is not');
  await keys(page, 'p', 'Tab', 'Enter');
  assert.is(await page.locator('[name=password]').getAttribute('type'), 'text');
  await keys(page, 'Shift+Tab', 'Enter');
  assert.is(await page.locator('[name=password]').getAttribute('type'), 'password');
  await refuse({ statusName: 'AppUserPasswordTooShort' });
  await shows('This password is too short.');
  assert.is(await page.locator('[aria-invalid=true]').getAttribute('name'), 'password');
  await keys(page, 'End', 'w', 'Enter');
  await refuse({ statusName: 'AppUserRequiresLicense' });
  await keys(page, 'K', 'Enter');
  assert.equal(await calls(), [
    ['signUp', '{"email":"a@b.c","password":"p"}'],
    ['signUp', '{"email":"a@b.c","password":"pw"}'],
    ['signUp', '{"email":"a@b.c","password":"pw","license":"K"}'],
  ]);
});

test('a handle without signUp offers none, and nor does a gate without the attribute', async () => {
  const { page, set, attributes, button } = await openGate();
  await attributes({ 'sign-in': 'email' });
  await set({ status: 'signedOut' });
  assert.is(await button('Create an account').count(), 0);
  await attributes({ 'sign-up': '' });
  assert.is(await button('Create an account').count(), 1);
  await page.evaluate(() => (gate.licensing = scriptedLicensing({ status: 'signedOut' })));
  assert.equal([await button('Sign in').count(), await button('Create an account').count()], [1, 0]);
});

for (const [name, snapshot] of Object.entries({
  'lacks the level': FREE,
  'has no license': { status: 'locked', reason: 'expired', user: ACCOUNT },
})) {
  test(`the key of an account that ${name} joins it, and the card says so`, async () => {
    const { page, set, fill, press, resolve, shows, calls } = await openGate();
    await set(snapshot);
    await shows('it has ended or is paused');
    await fill('License key', 'BASIC-KEY');
    await press('Add key');
    await set({ ...FREE, levels: ['basic'] });
    await resolve();
    await shows(gateSentences.redeemed);
    assert.is(await page.getByLabel('License key').inputValue(), '');
    assert.equal(await calls(), [['redeem', '"BASIC-KEY"']]);
  });
}

test('no card lets an account spend a key by itself, and going back does not abort a redeem', async () => {
  const { page, set, accept, press, fill } = await openGate();
  await accept('key email');
  for (const reason of REASONS) {
    await set({ status: 'locked', reason, user: ACCOUNT });
    if (reason === 'revoked') await press('Sign in again');
    assert.is(await page.getByRole('button', { name: /Use (another|a license) key/ }).count(), 0, reason);
    if (reason === 'revoked') await press('Back');
  }
  await set({ ...PAUSED, user: ACCOUNT });
  await press('Add a key');
  await fill('License key', 'NEW-KEY');
  await press('Add key');
  await press('Back');
  assert.equal(await page.evaluate(() => licensing.calls.map((call) => [call.method, 'signal' in call])), [
    ['redeem', false],
  ]);
});

test('every lock can be signed out of, even during a check, and says whether it is still checking', async () => {
  const { page, set, press, resolve, button, calls } = await openGate();
  const stillChecking = [];
  for (const reason of [...REASONS, null]) {
    await set({ status: reason ? 'locked' : 'active', reason, user: KEY_USER });
    if (await page.getByText(gateSentences.stillChecking).count()) stillChecking.push(reason);
    await page.locator('[part~=primary]').click();
    await press('Sign out');
    await button('Signing out…').waitFor();
    await set({ status: 'signedOut' });
    await resolve();
    await button('Activate').waitFor();
    assert.equal(
      (await calls()).slice(-2).map(([method]) => method),
      ['refresh', 'signOut'],
    );
  }
  assert.equal(stillChecking, ['offline', 'paused', 'expired', 'clock']);
});

test('only web and mail addresses become links', async () => {
  const { page, set, attributes } = await openGate();
  await set({ status: 'locked', reason: 'expired' });
  const links = () => page.locator('a[href]').evaluateAll((all) => all.map((link) => link.href));
  await attributes(LINKS);
  assert.equal(await links(), Object.values(LINKS));
  await attributes({ 'buy-url': '/pricing', 'support-url': '' });
  assert.equal(await links(), [`${url}pricing`]);
  for (const address of [
    'javascript:void 0',
    ' JaVa\tScript:1',
    'data:text/html,a',
    'file:///a',
    'http://[',
  ]) {
    await attributes({ 'buy-url': address, 'support-url': address });
    assert.equal(await links(), [], address);
  }
});

test('the focus goes back to where the user was typing, but not for another user', async () => {
  const { page, set, focused } = await openGate();
  await page.evaluate(() =>
    gate.append(Object.assign(document.createElement('textarea'), { name: 'notes' })),
  );
  await set({ ...PRO, user: ACCOUNT });
  await page.locator('textarea').focus();
  await keys(page, ...'ac', 'ArrowLeft');
  await set({ status: 'locked', reason: 'expired', user: ACCOUNT });
  await keys(page, 'x', 'Enter');
  assert.is(await page.getByLabel('License key').inputValue(), '', 'a lock takes no typing');
  await set({ ...PRO, user: ACCOUNT });
  await keys(page, 'b');
  assert.is(await page.locator('textarea').inputValue(), 'abc');

  await set({ ...PAUSED, user: ACCOUNT });
  await set({ ...PRO, user: KEY_USER });
  assert.is(await focused(), gateSentences.active);
});

test('userchange fires for each change of user and for nothing else, before the children are shown', async () => {
  const { page, set } = await openGate();
  await page.evaluate(() => {
    globalThis.heard = [];
    const isShown = () => gate.firstChild.checkVisibility();
    document.addEventListener('userchange', ({ detail }) => heard.push([detail.user?.id ?? null, isShown()]));
  });
  const heardAfter = async (...snapshots) => {
    for (const snapshot of snapshots) await set(snapshot);
    return page.evaluate(() => heard.splice(0));
  };
  const first = { ...PRO, user: ACCOUNT };
  assert.equal(await heardAfter(first, { ...PAUSED, user: ACCOUNT }, {}, first), []);
  const revoked = { status: 'locked', reason: 'revoked' };
  assert.equal(await heardAfter({ ...revoked, user: ACCOUNT }, { ...PRO, user: KEY_USER }), [
    ['second', false],
  ]);
  assert.equal(await heardAfter({ status: 'signedOut' }), [[null, false]]);
  // A hand-written handle names no user.
  assert.is((await heardAfter(PRO)).length, 1);
  assert.equal(await heardAfter(PAUSED, PRO), []);
  assert.equal(await heardAfter(revoked), [[null, false]]);
});

test('an outage gets a quiet line once it has lasted, which can be dismissed; a pause between checks gets none', async () => {
  const { page, set, press, button } = await openGate();
  await stopClock(page);
  const now = await page.evaluate(() => Date.now());
  const offline = { ...PRO, confirmedAt: now - 70 * HOUR, offlineUntil: now + 2 * HOUR, problem: null };
  const outage = { ...offline, confirmedAt: now, offlineUntil: now + 72 * HOUR, problem: problem('network') };
  const isShownAfter = async (snapshot, wait) => {
    await set(snapshot);
    await page.clock.runFor(wait);
    return button('Dismiss').isVisible();
  };
  assert.not.ok(await isShownAfter(offline, 5000));
  assert.not.ok(await isShownAfter(outage, 2000));
  assert.ok(await isShownAfter(outage, 1000));
  await press('Dismiss');
  assert.not.ok(await isShownAfter({ ...outage, problem: problem('service') }, 5000));
  assert.ok(
    await isShownAfter({ ...offline, problem: problem('network') }, 0),
    'the allowance nears its end',
  );
});

test("an outage's error goes when the problem does or after a while, and a refusal stays until it is edited", async () => {
  const { page, set, fill, refuse } = await openGate();
  await stopClock(page);
  const error = () => page.locator('[part=error]').textContent();
  async function fail(failure, fields = {}) {
    await set({ status: 'signedOut', ...fields });
    await page.getByLabel('License key').press('Enter');
    await refuse(failure);
    assert.ok(await error());
  }
  await set({ status: 'signedOut' });
  await fill('License key', 'A-KEY');

  await fail({ code: 'connection_lost' }, { problem: problem('network') });
  await set({ status: 'signedOut', problem: null });
  assert.is(await error(), '');
  await fail({ code: 'balancer', kind: 'service' });
  await page.clock.runFor(12_000);
  assert.is(await error(), '');
  await fail({ code: 'rate_limited', retryAfter: 40_000 });
  await page.clock.runFor(39_000);
  assert.match(await error(), 'Wait');
  await page.clock.runFor(1000);
  assert.is(await error(), '');

  for (const failure of [{ statusName: 'LicenseNotFound' }, { code: 'unsupported', kind: 'setup' }]) {
    await fail(failure);
    await page.clock.runFor(HOUR);
    assert.ok(await error());
  }
  assert.is(await page.getByLabel('License key').inputValue(), 'A-KEY');
  await fill('License key', 'B-KEY');
  assert.is(await error(), '');
});

test('a key in full-width characters is tried as typed, and then in half-width ones', async () => {
  const { set, fill, press, refuse, calls, shows } = await openGate();
  await set({ status: 'signedOut' });
  await fill('License key', 'ＰＲＯー７Ｋ−２Ｍ－９');
  await press('Activate');
  await refuse({ statusName: 'LicenseNotFound', hasOddCharacters: true });
  await refuse({ statusName: 'LicenseNotFound' });
  await shows(gateSentences.wrongKey);
  assert.equal(await calls(), [
    ['activate', '"ＰＲＯー７Ｋ−２Ｍ－９"'],
    ['activate', '"PRO-7K-2M-9"'],
  ]);
});

test('the panel says who has what until when, adds a key by keyboard, and signs out', async () => {
  const controls = await openGate();
  const { page, set, resolve, shows, calls, focused, press } = controls;
  const times = {
    expiresAt: new Date(2099, 4, 4).getTime(),
    offlineUntil: new Date(2099, 3, 2, 15).getTime(),
  };
  await panel({ ...PRO, ...times, user: { ...ACCOUNT, name: '<b>ada</b>' }, problem: null })(controls);
  await page.evaluate(() => (gate.lang = 'de'));
  const [levels, expiry, offline, device] = await page.locator('dd').allTextContents();
  assert.equal([levels, expiry, device], ['pro', '4. Mai 2099', DEVICE]);
  assert.match(offline, /^2\. April.* 15:00$/);
  await shows('<b>ada</b>');

  await keys(page, 'Tab', 'Tab', 'Enter', ...'KEY', 'Enter');
  await resolve();
  await shows(gateSentences.redeemed);
  assert.is(await focused(), 'Your account');
  await press('Sign out');
  await set({ status: 'signedOut' });
  await resolve();
  await shows(gateSentences.nobody);
  assert.equal(await calls(), [
    ['redeem', '"KEY"'],
    ['signOut', null],
  ]);
});

test.run();
