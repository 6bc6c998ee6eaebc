import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { callEvent } from '../../src/index.js';
import { DIALECTS, defer, nextEvent, rejection, suiteOf } from '../support/harness.js';
import {
  ACCOUNT_FIELDS,
  acceptsAccounts,
  answers,
  balancerSays,
  initializes,
  scripted,
} from '../support/scripted-server.js';

const test = suiteOf('secrets');

const identity = { apiKey: 'MARKER-api-key-000000', clientId: 'test-device' };
const license = 'MARKER-license';
const credentials = { login: 'alice', password: 'MARKER-password', license };
const ECHO = `${identity.apiKey} ${license} ${credentials.password}`;

const offersMarkedId = { header: 'Resume-Id: MARKER-resume-id' };
const echoesLicense = answers({ flat: 2, envelope: 3 }, `"status":1,"license":"${license}","levels":[]`);

const EVERYTHING = { depth: null, showHidden: true, maxArrayLength: null, maxStringLength: null };

/** A session that has sent every marker, and a check of all that it has shown since it was made. */
async function watched(dialect, reconnect = false) {
  const shown = [];
  const actors = new Set();
  for (const method of ['log', 'info', 'warn', 'error', 'debug']) {
    const original = console[method];
    console[method] = (...values) => shown.push(values);
    defer(() => (console[method] = original));
  }
  const clock = new SimulatedClock();
  const inspector = (event) => (shown.push(event), actors.add(event.actorRef));
  const options = { clock, reconnect, inspect: inspector };
  const scene = await scripted(dialect, 'idle', options, offersMarkedId, initializes, echoesLicense);
  const { session, answer } = scene;
  for (const event of ['state', 'entitlement', 'reconnecting', 'shutdown', 'error']) {
    session.on(event, (payload) => shown.push(payload));
  }
  await session.connect();
  await session.initialize(identity);
  await session.authorizeByLicense(license);
  await answer(session.logout(), '"status":1');

  function assertHidden(...more) {
    const persisted = session.actor.getPersistedSnapshot();
    // The charts are large and the same for every session, and util.inspect would print them for each mention.
    const seen = new Set([...actors].map(({ logic }) => logic));
    assert.ok(shown.length > 20);
    assert.not.match(textOf([shown, more, persisted, session], seen), 'MARKER');
    assert.not.match(JSON.stringify([shown, more, persisted]), 'MARKER');
    assert.not.match(inspect([session, more], { ...EVERYTHING, depth: 6 }), 'MARKER');
  }
  return { ...scene, clock, assertHidden };
}

/** Every string within reach of a value, hidden properties such as an error's stack and cause included. */
function textOf(value, seen) {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object' || value === null || seen.has(value)) return '';
  seen.add(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  const members = value instanceof Map || value instanceof Set ? [...value] : [];
  return [...members, ...Reflect.ownKeys(value).flatMap((key) => [key, value[key]])]
    .map((member) => textOf(member, seen))
    .join('');
}

const FAILURES = {
  'a refusal': ({ request }) => request.reply(`"status":200,"message":"${ECHO}"`),
  'an unknown status': ({ request }) => request.reply(`"status":999,"message":"${ECHO}"`),
  'a status that is text': ({ request }) => request.reply(`"status":"${ECHO}"`),
  'a reply of the wrong shape': ({ request }) => request.reply(`${ACCOUNT_FIELDS},"time_left":{"${ECHO}":1}`),
  'a frame that is not JSON': ({ request }) => request.peer.socket.send(`${ECHO} ${request.text}`),
  'an id that is no uint64': ({ request }) => request.peer.socket.send(`{"id":1e30,"echo":"${ECHO}"}`),
  'a binary frame': ({ request }) => request.peer.socket.send(Buffer.from(request.text)),
  'bytes that are no frame': ({ request }) => request.peer.tcp.write(request.text),
  'a close that echoes them': ({ request }) => request.peer.socket.close(4302, ECHO),
  'a rate limit that echoes them': ({ request }) => request.peer.socket.close(4201, ECHO),
  'a reset': ({ request }) => request.peer.tcp.resetAndDestroy(),
  'a timeout': ({ clock }) => clock.increment(15_000),
  'an abort': ({ controller }) => controller.abort(),
  'a shutdown': ({ session }) => session.shutdown(),
  'a stopped actor': ({ session }) => session.actor.stop(),
};

for (const dialect of DIALECTS) {
  for (const [name, fail] of Object.entries(FAILURES)) {
    test(`${dialect}: no secret shows after ${name}`, async () => {
      const scene = await watched(dialect);
      const controller = new AbortController();
      const failed = rejection(
        scene.session.authorizeByCredentials(credentials, { signal: controller.signal }),
      );
      const request = await scene.server.next();
      assert.match(request.text, credentials.password);
      await fail({ ...scene, request, controller });
      scene.assertHidden(await failed);
    });
  }
}

test('no secret shows in a local refusal', async () => {
  const { session, assertHidden } = await watched('flat');
  const refusals = [
    session.initialize(identity),
    session.initialize({ ...identity, apiKey: ECHO }),
    session.authorizeByLicense(license.repeat(9)),
    session.authorizeByLicense({ license }),
    session.authorizeByCredentials({ email: credentials.password, password: '' }),
    session.authorizeByCredentials({ login: 'alice', password: [credentials.password] }),
    session.authorizeByCredentials('alice', credentials.password),
    session.linkLicense(license),
    session.resume({ version: ECHO }),
  ];
  assertHidden(await Promise.all(refusals.map((call) => rejection(call))));
});

test('no secret shows while they are kept for a redial, whose lookup echoes them', async () => {
  const { server, session, clock, assertHidden } = await watched('flat', true);
  server.behaviours = [acceptsAccounts, balancerSays(500, `{"error_code":7,"error_message":"${ECHO}"}`)];
  await session.authorizeByCredentials(credentials);
  assertHidden();
  server.peer.socket.close(4000);
  await nextEvent(session, 'reconnecting');
  clock.increment(1000);
  assert.match((await nextEvent(session, 'reconnecting')).error.message, '[redacted]');
  assertHidden();
});

test("no secret shows when a refusal echoes a ticket's Resume-Id", async () => {
  const { server, session, assertHidden } = await watched('flat');
  const { ticket } = session;
  await session.shutdown();
  server.behaviours = [];
  const failed = rejection(session.resume(ticket), { closeReason: 'cannot resume [redacted]' });
  (await server.next()).peer.socket.close(4400, `cannot resume ${ticket.resumeId}`);
  assertHidden(await failed);
});

test('no secret shows in a call that is sent as an event, even to a stopped actor', async () => {
  const { session, assertHidden } = await watched('flat');
  const resolved = new Promise((resolve) => session.actor.on('call.resolved', resolve));
  session.actor.send(callEvent('authorizeByLicense', [license]));
  const notice = await resolved;
  assert.is(notice.result.reveal().key, license);
  session.actor.stop();
  session.actor.send(callEvent('authorizeByCredentials', [credentials]));
  assertHidden(notice);
});

test('the check finds a marker that is only in the cause of an error', async () => {
  const { assertHidden } = await watched('flat');
  const buried = Array.from({ length: 9 }).reduce((cause) => new Error('', { cause }), license);
  await rejection((async () => assertHidden(buried))(), { message: /MARKER/ });
});

test.run();
