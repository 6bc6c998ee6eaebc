import * as assert from 'uvu/assert';
import { assign, createActor, createMachine } from 'xstate';
import { activateEvent, createLicensingMachine, licensingOf } from '../../src/licensing/index.js';
import { recordingText } from '../../src/inspector/page/model/recording-text.js';
import { rowOf } from '../../src/inspector/page/model/row-of.js';
import { parseRecording } from '../../src/inspector/recording/parse-recording.js';
import { DAY, HOUR, device, reaches, settableClock } from '../licensing/scene.js';
import { CLIENT_ID, DIALECTS, defer, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { connectionIn, recordingOf, runsOf, verdictIn, viewerOf, watching } from './scene.js';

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

for (const dialect of DIALECTS) {
  test(`${dialect}: a changed password, a full quota and a blacklisted device are each told as such`, async () => {
    const { inspect, says } = await watching();
    // An account is remembered only with a cipher.
    const cipher = { encrypt: async (text) => btoa(text), decrypt: async (text) => atob(text) };
    const { emulator, open, activated, key } = await device({ dialect }, { cipher, ...NO_RETRY });
    const { login, password } = emulator.sample;
    await (await activated({}, { login, password })).close();
    async function restart(cause: string, options = {}) {
      const licensing = await open({ inspect, ...options });
      await reaches(licensing, { status: 'locked' });
      await says('bad', `Not entitled: ${cause}`);
      await licensing.close();
    }
    emulator.faults.failNext('authorizeByCredentials', 'AppSessionsQuotaExceeded');
    await restart("the application's quota of sessions is full, and no offline time is left", {
      offlineFor: 0,
    });
    emulator.faults.failNext('authorizeByCredentials', 'AppUserNotFound');
    await restart('the password is wrong, or there is no such account');
    emulator.panel.blacklistClientId(CLIENT_ID);
    const licensing = await open({ inspect });
    await licensing.signOut();
    await rejection(licensing.activate(key));
    await says('bad', 'Not entitled: this device is blacklisted');
  });

  test(`${dialect}: hanging up after a revocation is no fault`, async () => {
    const { inspect, read } = await watching();
    const { emulator, activated, key } = await device({ dialect }, { inspect });
    const session = await (await activated()).session();
    emulator.faults.delay(20);
    await Promise.all([nextEvent(session, 'shutdown'), emulator.panel.blacklistLicense(key)]);
    const messages = await read();
    assert.equal(connectionIn(recordingOf(messages)), { tone: 'quiet', title: 'Not connected', detail: '' });
    assert.not.match(JSON.stringify(messages), 'did not answer');
  });
}

test('inside a parent, each attempt of an outage is counted and has its rows, and a recording names no user', async () => {
  const { url, inspect } = await watching();
  const { until } = await viewerOf(url);
  const accounts = [{ login: 'MARKER-login', password: 'a-long-password' }];
  const { options, outage } = await device({ accounts, app: { licenseRequired: false } }, { inspect });
  const app = createMachine({
    id: 'app',
    invoke: {
      id: 'licensing',
      src: createLicensingMachine(options),
      input: ({ self }) => ({ listener: self }),
    },
    on: { 'licensing.snapshot': { actions: assign({ user: ({ event }) => event.snapshot.user }) } },
  });
  const parent = createActor(app, { inspect }).start();
  defer(() => parent.stop());
  const child = parent.getSnapshot().children.licensing;
  child.send(activateEvent(accounts[0], { ref: 'MARKER-ref' }));
  await reaches(licensingOf(child), { status: 'active' });
  outage();
  const messages = await until((all) => connectionIn(recordingOf(all)).title === 'Reconnecting, attempt 4');
  const recording = recordingOf(messages);
  const titles = new Set(recording.steps.map(({ index }) => connectionIn(recording, index).title));
  for (const attempt of [1, 2, 3, 4])
    assert.ok(titles.has(`Reconnecting, attempt ${attempt}`), [...titles].join());
  const failures = recording.steps.map(rowOf).filter((row) => row?.subject === 'session' && row.detail);
  assert.ok(failures.length >= 4);
  assert.equal(
    runsOf(messages).all.map(({ name }) => name),
    ['test-app'],
  );
  assert.match(JSON.stringify(messages), 'MARKER-login');
  assert.not.match(recordingText(recording, 1), /MARKER|"check":"/);
});

test('a store that cannot be written is told beside the verdict', async () => {
  const { inspect, says } = await watching();
  const store = { load: async () => null, save: () => Promise.reject(new Error('The disk is full.')) };
  const { open, key } = await device({}, { inspect, store });
  const licensing = await open();
  await licensing.activate(key).catch(() => {});
  const { problem } = licensing.getSnapshot();
  assert.is(problem.kind, 'storage');
  assert.match((await says('good', 'Entitled')).detail, problem.message);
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
