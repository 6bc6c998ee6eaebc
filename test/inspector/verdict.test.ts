import * as assert from 'uvu/assert';
import { createSession, openSession } from '../../src/index.js';
import { rowOf } from '../../src/inspector/page/model/row-of.js';
import {
  CLIENT_ID,
  DIALECTS,
  authorized,
  idle,
  initialized,
  nextEvent,
  rejection,
  suiteOf,
} from '../support/harness.js';
import { connectionIn, recordingOf, verdictIn, watching } from './scene.js';

const test = suiteOf("the inspector's headline");

for (const dialect of DIALECTS) {
  for (const [action, cause] of [
    ['pauseLicense', 'the license is paused'],
    ['deleteLicense', 'the license was deleted'],
    [
      'blacklistLicense',
      dialect === 'flat' ? 'the license is blacklisted' : 'the server withdrew the authorization',
    ],
  ]) {
    test(`${dialect}: after ${action} it says that ${cause}, though the link stands`, async () => {
      const { inspect, says } = await watching();
      const { session, emulator } = await authorized({ dialect }, { inspect });
      assert.match((await says('good', 'Entitled')).detail, /^Levels: pro\. Expires /);
      await Promise.all([nextEvent(session, 'entitlement'), emulator.panel[action](emulator.sample.license)]);
      await says('bad', `Not entitled: ${cause}`);
    });
  }
}

for (const dialect of DIALECTS) {
  test(`${dialect}: a session that the vendor closed says how`, async () => {
    const { inspect, says } = await watching();
    for (const [close, cause] of [
      [(panel) => panel.disconnect(), 'the vendor ended the session'],
      [(panel) => panel.pauseApp(), 'the application is paused'],
      [(panel) => panel.deleteApp(), 'the application was deleted'],
      [(panel) => panel.blacklistClientId(CLIENT_ID), 'this device is blacklisted'],
    ]) {
      const { session, emulator } = await authorized({ dialect }, { inspect });
      await Promise.all([nextEvent(session, 'shutdown'), close(emulator.panel)]);
      await says('bad', `Not entitled: ${cause}`);
    }
  });
}

test('a refusal stays the headline after the session that it ended', async () => {
  const { inspect, says } = await watching();
  const { emulator, identity } = await idle();
  const open = (signIn) => rejection(openSession({ ...emulator.options, ...identity, inspect, ...signIn }));
  await open({ license: 'NO-SUCH-LICENSE' });
  const { detail, refused } = await says('bad', 'Not entitled: the server does not know the key');
  assert.match(detail, 'LicenseNotFound');
  assert.is(refused.last.actor.subject, '#2 authorizeByLicense');
  await open({ credentials: { login: 'nobody', password: 'not-a-password' } });
  await says('bad', 'Not entitled: the password is wrong, or there is no such account');
  await open({ apiKey: 'x'.repeat(emulator.apiKey.length), clientId: CLIENT_ID });
  await says('bad', 'Not entitled: the server does not know the API key');
});

test('a refusal is forgotten once the user gets in, and does not return at a logout', async () => {
  const { inspect, says } = await watching();
  await says('quiet', 'No session yet');
  const { session, emulator } = await initialized({}, { inspect });
  await says('quiet', 'Not entitled: nobody is signed in');
  await rejection(session.authorizeByLicense('NO-SUCH-LICENSE'));
  await session.authorizeByLicense(emulator.sample.license);
  await rejection(session.getVariable('no-such-variable'));
  assert.is((await says('good', 'Entitled')).refused, undefined);
  await session.logout();
  await says('quiet', 'Not entitled: nobody is signed in');
  await session.shutdown();
  await says('quiet', 'Not entitled: the session was shut down');
});

test('a sign-in that fails is told by its cause, wherever it fails', async () => {
  const { inspect, says } = await watching();
  const { emulator, identity } = await idle();
  const { license } = emulator.sample;
  const open = (more) =>
    rejection(openSession({ ...emulator.options, ...identity, license, inspect, ...more }));
  const { message } = await open({ license: 'x' });
  assert.is((await says('bad', 'Not entitled: the key is malformed')).detail, message);
  const { session } = await initialized({}, { inspect });
  await rejection(session.authorizeByLicense('x'));
  await says('bad', 'Not entitled: the key is malformed');
  emulator.panel.blacklistClientId('banned-device');
  await open({ clientId: 'banned-device' });
  await says('bad', 'Not entitled: this device is blacklisted');
  emulator.faults.hold('authorizeByLicense');
  const slow = createSession({ ...emulator.options, inspect });
  await slow.connect();
  await slow.initialize(identity);
  await rejection(slow.authorizeByLicense(license, { timeout: 1 }));
  await slow.shutdown();
  await says('bad', 'Not entitled: the server did not answer in time');
});

test('a sign-in that is aborted blames no silent server, but a shutdown that waited for one does', async () => {
  const { inspect, read, says } = await watching();
  const { session, emulator } = await initialized({}, { inspect });
  emulator.faults.stall();
  await rejection(session.shutdown({ timeout: 20 }));
  assert.match(connectionIn(recordingOf(await read())).detail, 'did not answer the close frame');

  const fresh = await idle({}, { inspect });
  const abort = new AbortController();
  fresh.session.on('state', (state) => {
    if (state !== 'initialized') return;
    fresh.emulator.faults.stall();
    abort.abort();
  });
  const signIn = { ...fresh.identity, license: fresh.emulator.sample.license };
  await fresh.session.open(signIn, { signal: abort.signal }).catch(() => {});
  assert.is(fresh.session.state, 'closed');
  assert.equal(connectionIn(recordingOf(await read())), {
    tone: 'quiet',
    title: 'Not connected',
    detail: '',
  });
  await says('quiet', 'Not entitled: the session was shut down');
});

test('in the grace it says how long is left, and a stopped session is not shown as entitled now', async () => {
  const { inspect, says } = await watching();
  const reconnect = { minDelay: 600_000, maxDelay: 600_000 };
  const { session, emulator } = await authorized({}, { inspect, reconnect, grace: 600_000 });
  await Promise.all([nextEvent(session, 'reconnecting'), emulator.faults.drop()]);
  await says('shaky', 'Entitled offline, for 10 min more');
  session.actor.stop();
  await says('quiet', 'Entitled until it stopped');
});

test('contexts and events of the wrong shape count as absent', async () => {
  const { inspect, read } = await watching();
  await authorized({}, { inspect });
  const messages = await read();
  for (const odd of [null, 7, 'text', [], { toString: 0, status: 5, message: [], levels: 1, name: {} }]) {
    const fields = { published: odd, error: odd, app: odd, node: odd, input: odd, name: odd };
    const recording = recordingOf(
      messages.map(({ state, ...message }) => ({
        ...message,
        state:
          state &&
          JSON.stringify({
            ...JSON.parse(state),
            context: fields,
            event: { ...fields, type: 'reply.failed' },
          }),
      })),
    );
    assert.is(verdictIn(recording).tone, 'quiet');
    assert.ok(recording.steps.map(rowOf).some((row) => row?.state === 'linked.connected.authorized'));
  }
});

test.run();
