import * as assert from 'uvu/assert';
import { createActor, createMachine } from 'xstate';
import { recordingText } from '../../src/inspector/page/model/recording-text.js';
import { rowOf } from '../../src/inspector/page/model/row-of.js';
import { parseRecording } from '../../src/inspector/recording/parse-recording.js';
import { DAY, HOUR, device, reaches, settableClock } from '../licensing/scene.js';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { recordingOf, verdictIn, watching } from './scene.js';

const test = suiteOf("the inspector's headline for a licensing", 120_000);

const NO_RETRY = { retry: { minDelay: HOUR, maxDelay: HOUR }, reconnect: { minDelay: HOUR, maxDelay: HOUR } };

for (const dialect of DIALECTS) {
  test(`${dialect}: it follows a wrong key, an activation, a pause, a deletion and a sign-out`, async () => {
    const { inspect, read, says } = await watching();
    const { emulator, open, key } = await device({ dialect }, { inspect, ...NO_RETRY });
    const licensing = await open();
    await says('quiet', 'Not entitled: nobody is signed in');
    await rejection(licensing.activate('NO-SUCH-LICENSE'));
    const { refused } = await says('bad', 'Not entitled: the server does not know the key');
    assert.match(refused.last.actor.subject, 'authorizeByLicense');
    await licensing.activate(key);
    assert.match((await says('good', 'Entitled')).detail, /^Levels: pro\. Expires [^.]+\.$/);
    emulator.panel.pauseLicense(key);
    await reaches(licensing, { reason: 'paused' });
    await says('bad', 'Not entitled: the license is paused');
    emulator.panel.unpauseLicense(key);
    await reaches(licensing, { status: 'active' });
    await says('good', 'Entitled');
    emulator.panel.deleteLicense(key);
    await reaches(licensing, { reason: 'revoked' });
    await says('bad', 'Not entitled: the license was deleted');
    await licensing.signOut();
    assert.is((await says('quiet', 'Not entitled: nobody is signed in')).detail, '');
    assert.is(recordingOf(await read()).owners.length, 1, 'its sessions are shown as its own');
  });
}

test('a revocation is told by what the server said, and after a restart by the stored reason', async () => {
  const { inspect, says } = await watching();
  const { emulator, open, activated, key } = await device({}, { inspect });
  const { login, password } = emulator.sample;
  const licensing = await activated({}, { login, password });
  emulator.panel.blacklistAccount(login);
  await reaches(licensing, { reason: 'revoked' });
  await says('bad', 'Not entitled: the account is blacklisted');
  await licensing.activate(key);
  emulator.panel.blacklistLicense(key);
  await reaches(licensing, { reason: 'revoked' });
  await says('bad', 'Not entitled: the license is blacklisted');
  await licensing.close();
  emulator.faults.failLookups(100);
  await reaches(await open(), { reason: 'revoked' });
  await says('bad', 'Not entitled: the server no longer accepts this user');
});

test('a wrong key beside a good one is told, but is not blamed for a later pause', async () => {
  const { inspect, says } = await watching();
  const { emulator, activated, key } = await device({}, { inspect });
  const licensing = await activated();
  await rejection(licensing.activate('NO-SUCH-LICENSE'));
  assert.match((await says('good', 'Entitled')).detail, /Since then.*LicenseNotFound/);
  emulator.panel.pauseLicense(key);
  await reaches(licensing, { reason: 'paused' });
  const { detail, refused } = await says('bad', 'Not entitled: the license is paused');
  assert.not.match(detail, 'LicenseNotFound');
  assert.is(refused, undefined);
});

test('an activation that never reached the server gives its error, in the timeline too', async () => {
  const { inspect, read, says } = await watching();
  const { open, outage, key } = await device({}, { inspect });
  const licensing = await open();
  outage();
  for (const [proof, cause] of [
    ['', 'the key is malformed'],
    [key, 'the server has a fault'],
  ]) {
    const { message } = await rejection(licensing.activate(proof));
    assert.is((await says('bad', `Not entitled: ${cause}`)).detail, message);
    assert.ok(recordingOf(await read()).steps.some((step) => rowOf(step)?.detail === message));
  }
});

test('a restart tells a recent record, an outage, a spent allowance and a clock set back apart', async () => {
  const { inspect, says } = await watching();
  const clock = settableClock();
  const { open, activated, outage } = await device({}, { clock, ...NO_RETRY });
  await (await activated()).close();
  const restart = async (options, tone: string, title: string) => {
    const licensing = await open({ inspect, ...options });
    const said = await says(tone, title);
    licensing.actor.stop();
    return said;
  };
  await restart({ recheckAfter: DAY }, 'good', 'Entitled by a recent record, for 3 days more');
  outage();
  await restart({}, 'shaky', 'Entitled offline, for 3 days more');
  const { detail } = await restart(
    { offlineFor: 0 },
    'bad',
    'Not entitled: the server has a fault, and no offline time is left',
  );
  assert.match(detail, 'The balancer lookup failed');
  clock.move(-DAY);
  await restart({}, 'bad', "Not entitled: the device's clock was set back");
});

test('a key that is refused at a restart selects its request, and says that no retry will come', async () => {
  const { inspect, says } = await watching();
  const { emulator, open, activated, key } = await device();
  await (await activated()).close();
  emulator.panel.deleteLicense(key);
  await reaches(await open({ inspect }), { status: 'locked' });
  const { detail, refused } = await says('bad', 'Not entitled: the license was deleted');
  assert.match(refused.last.actor.subject, 'authorizeByLicense');
  assert.match(detail, 'It will not ask again by itself.');
  assert.is(detail.match(/LicenseNotFound/g).length, 1);
});

test('a store that cannot be read is given as the reason that nobody is signed in', async () => {
  const { inspect, says } = await watching();
  const { open, store } = await device();
  await store.save('not a record');
  const licensing = await open({ inspect });
  const { message } = await new Promise((resolve) => licensing.on('error', resolve));
  assert.is((await says('quiet', 'Not entitled: nobody is signed in')).detail, message);
});

test('a licensing that was closed keeps its last word, in a saved recording too', async () => {
  const { inspect, read, says } = await watching();
  const { activated } = await device({}, { inspect });
  await (await activated()).close();
  const said = await says('quiet', 'Entitled until it stopped');
  const saved = recordingOf([]);
  saved.load(parseRecording(recordingText(recordingOf(await read()), 1), 'saved.json'));
  assert.equal(verdictIn(saved), said);
});

test("an application's own chart of that name is left as it is", async () => {
  const { inspect, read, says } = await watching();
  createActor(createMachine({ id: 'licensing', context: { runtime: {} } }), { inspect }).start();
  assert.equal(JSON.parse((await read())[0].state).context, { runtime: {} });
  await says('quiet', 'No session yet');
});

test.run();
