import * as assert from 'uvu/assert';
import { describeLicensing } from '../../src/licensing/index.js';
import { fakeLicensing } from '../../src/testing/index.js';
import { rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('fakeLicensing');
const PRO = { status: 'active', levels: ['pro'] };

test('set tells subscribers at once, and a lock hides the levels until it ends', () => {
  const fake = fakeLicensing(PRO);
  const seen = [];
  fake.subscribe(({ status, reason, levels }) => seen.push([status, reason, ...levels]));
  fake.set({ reason: 'paused' });
  assert.is(fake.hasLevel('pro'), false);
  fake.set({ status: 'locked' });
  fake.set({ status: 'active' });
  assert.equal(seen, [
    ['active', null, 'pro'],
    ['locked', 'paused'],
    ['active', null, 'pro'],
  ]);
});

test('offlineUntil takes it offline, and hasLevel judges both deadlines by the clock', () => {
  const fake = fakeLicensing({ ...PRO, isOnline: true });
  fake.set({ offlineUntil: Date.now() + 60_000 });
  assert.equal([fake.getSnapshot().isOnline, fake.hasLevel('pro')], [false, true]);
  fake.set({ offlineUntil: Date.now() - 1 });
  assert.is(fake.hasLevel('pro'), false);
  assert.is(fakeLicensing({ ...PRO, expiresAt: Date.now() - 1 }).hasLevel('pro'), false);
});

test('an activation ends an expiry and grants the levels that were set', async () => {
  const fake = fakeLicensing({ reason: 'expired', levels: ['pro'], expiresAt: Date.now() - 1 });
  const { status, expiresAt } = await fake.activate('NEW-KEY');
  assert.equal([status, expiresAt, fake.hasLevel('pro')], ['active', null, true]);
});

test('it records each call with its arguments, also one that fails', async () => {
  const fake = fakeLicensing();
  await fake.activate('KEY', undefined);
  await rejection(fake.getVariable('motd', { fresh: true }));
  await fake.signOut();
  assert.equal(fake.calls, [
    { method: 'activate', args: ['KEY'] },
    { method: 'getVariable', args: ['motd', { fresh: true }] },
    { method: 'signOut', args: [] },
  ]);
});

test('a refusal changes nothing, reads as the real one does, and lasts until it is lifted', async () => {
  const fake = fakeLicensing();
  const lift = fake.refuse('activate', 'LicenseNotFound');
  assert.match(describeLicensing(await rejection(fake.activate('KEY'))), 'not recognized');
  const own = new Error('mine');
  const liftOwn = fake.refuse('activate', own);
  lift();
  assert.is(await rejection(fake.activate('KEY')), own);
  assert.is(fake.status, 'signedOut');
  liftOwn();
  assert.is((await fake.activate('KEY')).status, 'active');
});

test('a delayed call waits until it is released, and can be aborted or refused meanwhile', async () => {
  const fake = fakeLicensing();
  const release = fake.delay('activate');
  const stop = new AbortController();
  const [aborted, held] = [
    fake.activate('FIRST-AAAA', { signal: stop.signal }),
    fake.activate('SECOND-BBBB'),
  ];
  stop.abort('enough');
  assert.is(await rejection(aborted), 'enough');
  assert.is((await fake.refresh()).status, 'signedOut');
  release();
  assert.is((await held).user.name, 'BBB');

  const releaseAgain = fake.delay('signUp');
  const late = fake.signUp({ login: 'taken', password: 'secret' });
  fake.refuse('signUp', 'AppUserAlreadyExists');
  releaseAgain();
  await rejection(late, { statusName: 'AppUserAlreadyExists' });
});

test('a slip in a test is named', () => {
  const fake = fakeLicensing();
  assert.throws(() => fake.set({ level: ['pro'] }), /no field level\./);
  assert.throws(() => fakeLicensing({ status: 'paused' }), /status must be one of/);
  assert.throws(() => fakeLicensing('active'), /must be an object/);
  assert.throws(() => fake.set({ levels: 'pro' }), /levels must be an array/);
  assert.throws(() => fake.delay('activte'), /must be one of activate/);
  assert.throws(() => fake.refuse('activate'), /must be an error or a status's name/);
});

test.run();
