import * as assert from 'uvu/assert';
import { nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { LICENSE, LICENSE_FIELDS, scripted } from '../support/scripted-server.js';

const test = suiteOf('panel events');

const NAMES = {
  1: 'Disconnect',
  2: 'SubscriptionExpired',
  100: 'AppDeleted',
  101: 'AppPaused',
  102: 'AppVersionChanged',
  200: 'LicenseClientIDReset',
  201: 'LicenseBlacklisted',
  202: 'LicenseUnblacklisted',
  203: 'LicenseReinitialized',
  204: 'LicenseDeleted',
  205: 'LicensePaused',
  206: 'LicenseUnpaused',
};
const TYPES = [...Object.keys(NAMES).map(Number), 0, 3, 14, 207, 300, 399, 65_536];

function hear({ server, session }, fields) {
  server.peer.event(fields);
  return nextEvent(session, 'panel');
}

test('flat: each number has its name, and only 201 and 203 clear the authorization', async () => {
  for (const type of TYPES) {
    const scene = await scripted('flat', 'license');
    assert.equal(await hear(scene, `"event_type":${type}`), {
      type,
      name: NAMES[type] ?? 'Unknown',
      content: {},
    });
    assert.is(
      scene.session.state,
      type === 201 || type === 203 ? 'initialized' : 'authorized',
      `event ${type}`,
    );
  }
});

test("envelope: numbers are passed on, and never read with the flat dialect's table", async () => {
  const scene = await scripted('envelope', 'license');
  for (const type of TYPES) {
    assert.equal(await hear(scene, `"event_type":${type}`), { type, name: 'Unknown', content: {} });
  }
  assert.equal([scene.session.state, scene.session.hasLevel('pro')], ['authorized', true]);
});

test('a listener finds the authorization already cleared, and the user can authorize again', async () => {
  const scene = await scripted('flat', 'license');
  const { session, answer } = scene;
  let seen;
  session.on('panel', () => (seen = [session.state, session.hasLevel('pro')]));
  await hear(scene, '"event_type":203');
  assert.equal(seen, ['initialized', false]);
  await rejection(session.getCurrentLicense(), { code: 'invalid_state' });
  await answer(session.authorizeByLicense(LICENSE), LICENSE_FIELDS);
  assert.ok(session.hasLevel('pro'));
});

test('content keeps its strings and drops all else', async () => {
  const scene = await scripted('flat', 'initialized');
  for (const [json, content] of [
    ['{"version":"2.0"}', { version: '2.0' }],
    ['{"version":"2.0","build":7,"more":{}}', { version: '2.0' }],
    ['null', {}],
    ['"text"', {}],
  ]) {
    assert.equal((await hear(scene, `"event_type":102,"content":${json}`)).content, content);
  }
});

test('an event without a number is reported as an error, and does no harm', async () => {
  const { server, session } = await scripted('flat', 'license');
  const events = record(session, 'panel');
  server.peer.event('"event_type":null');
  assert.is((await nextEvent(session, 'error')).code, 'unsupported');
  assert.equal([events, session.state], [[], 'authorized']);
});

test('an event that comes just before the close is heard first', async () => {
  const { server, session } = await scripted('flat', 'license', { reconnect: true });
  const events = record(session, 'panel');
  server.peer.event('"event_type":1');
  server.peer.socket.close(4100, 'by the vendor');
  const { code, reason, error } = await nextEvent(session, 'shutdown');
  assert.equal([events[0].name, code, reason], ['Disconnect', 4100, 'by the vendor']);
  assert.equal([error.code, error.closeCode, error.retryable], ['closed', 4100, false]);
});

test.run();
