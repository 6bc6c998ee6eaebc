import * as assert from 'uvu/assert';
import { createMachine, fromCallback, fromPromise, waitFor } from 'xstate';
import { entitlementMachine, sessionMachine } from '../../machines/index.js';
import { fromSocket, selectEntitlement, selectState, sessionOf } from '../../src/index.js';
import { rejection, suiteOf } from '../support/harness.js';
import { nextNotice, outcomeOf, run, signedIn, wired } from './embedded.js';

const test = suiteOf('replacing an actor with provide');

const lost = { code: 'connection_lost', message: 'Told so by the test.', retryable: true };

/** An actor that only keeps what it is sent, and lets the test speak for it. */
function standIn() {
  const { promise: started, resolve } = withResolvers();
  const received = [];
  const logic = fromCallback(({ receive, sendBack }) => {
    receive((event) => received.push(event));
    resolve(sendBack);
  });
  return { logic, started, received };
}

function withResolvers() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}

/** One test for each actor that the chart names. */
const replacements = {
  async 'lookup: the node that it gives is dialled'() {
    const { emulator, machine, signIn } = await wired();
    const lookup = fromPromise(async () => ({ endpoint: emulator.endpoint, location: 'Basement' }));
    const { context } = await signedIn(run(machine.provide({ actors: { lookup } })), signIn);
    assert.is(context.node.location, 'Basement');
    assert.equal(emulator.filter({ kind: 'lookup' }), []);
  },

  async 'socket: fromSocket carries the frames over any transport'() {
    const { emulator, machine } = await wired();
    const log = [];
    const socket = fromSocket((url, _options, handlers) => {
      log.push(url);
      queueMicrotask(() => handlers.open({}));
      return {
        bytesRead: 0,
        sendText(frame) {
          log.push(frame);
          queueMicrotask(() => handlers.text('{"id":1,"status":1,"app_name":"Editor","app_version":"2.1"}'));
        },
        close: (code) => queueMicrotask(() => handlers.end({ kind: 'closed', code, reason: '' })),
        terminate: () => log.push('terminated'),
      };
    });
    const session = sessionOf(run(machine.provide({ actors: { socket } })));
    await session.connect();
    const app = await session.initialize({ apiKey: 'abcdefghijklmnopqrstu', clientId: 'my-pc' });
    await session.shutdown();
    assert.equal(app, { name: 'Editor', version: '2.1' });
    assert.equal(log, [
      emulator.endpoint,
      '{"type":0,"id":1,"websocket_api_key":"abcdefghijklmnopqrstu","client_id":"my-pc"}',
      'terminated',
    ]);
    assert.equal(emulator.filter({ kind: 'handshake' }), []);
  },

  async 'heartbeat: its word that the link is lost starts a recovery'() {
    const { emulator, machine, signIn } = await wired();
    const heartbeat = standIn();
    const actor = run(machine.provide({ actors: { heartbeat: heartbeat.logic } }));
    await signedIn(actor, signIn);
    const reconnected = nextNotice(actor, 'session.reconnected');
    (await heartbeat.started)({ type: 'link.lost', error: lost });
    assert.is((await reconnected).resumed, true);
    assert.is(emulator.filter({ kind: 'handshake' }).length, 2);
  },

  async 'network: its word that the device is online cuts the backoff short'() {
    const { emulator, machine, signIn } = await wired({}, { reconnect: { minDelay: 3_600_000 } });
    const network = standIn();
    const actor = run(machine.provide({ actors: { network: network.logic } }));
    await signedIn(actor, signIn);
    emulator.faults.drop();
    const sendBack = await network.started;
    assert.is(selectState(actor.getSnapshot()), 'backingOff');
    sendBack({ type: 'network.online' });
    await waitFor(actor, (snapshot) => snapshot.hasTag('authorized'));
  },

  async 'verifier: it is asked in place of the server'() {
    const { emulator, machine, signIn } = await wired();
    const verifier = standIn();
    const actor = run(machine.provide({ actors: { verifier: verifier.logic } }));
    await signedIn(actor, signIn);
    emulator.panel.pauseLicense(emulator.sample.license);
    emulator.panel.unpauseLicense(emulator.sample.license);
    await waitFor(actor, () => verifier.received.length > 0);
    await outcomeOf(actor, 'ping');
    assert.equal([verifier.received[0], emulator.runCount('getCurrentLicense')], [{ type: 'ask' }, 0]);

    (await verifier.started)({ type: 'server.denied', denial: { type: 'revoked', reason: 'Audit' } });
    const { status, reason } = selectEntitlement(actor.getSnapshot());
    assert.equal([status, reason], ['revoked', 'Audit']);
  },

  async 'replay: it decides what becomes of a new session'() {
    const { emulator, machine, signIn } = await wired({ dialect: 'envelope' });
    const replay = standIn();
    const actor = run(machine.provide({ actors: { replay: replay.logic } }));
    await signedIn(actor, signIn);
    const ended = nextNotice(actor, 'session.shutdown');
    emulator.faults.drop();
    (await replay.started)({ type: 'link.failed', error: lost });
    assert.is((await ended).error.message, lost.message);
    assert.is(emulator.runCount('initialize'), 1);
  },

  async 'dispatch: it is given the call events, and settles them'() {
    const { machine } = await wired();
    const dispatch = standIn();
    const actor = run(machine.provide({ actors: { dispatch: dispatch.logic } }));
    const outcome = outcomeOf(actor, 'getVariable', ['motd']);
    const [{ operation, ref, args }] = dispatch.received;
    (await dispatch.started)({
      type: 'call.settled',
      outcome: { type: 'call.resolved', operation, ref, result: args },
    });
    assert.equal((await outcome).result.reveal(), ['motd']);
  },

  async 'entitlement: the bare chart takes an alarm of ours'() {
    const { machine, signIn } = await wired();
    const alarms = new Map();
    const alarm = fromCallback(({ input, sendBack }) => void alarms.set(input.event, sendBack));
    const entitlement = entitlementMachine.provide({ actors: { alarm } });
    const actor = run(machine.provide({ actors: { entitlement } }));
    await signedIn(actor, signIn);
    assert.is(sessionOf(actor).hasLevel('pro'), true);
    alarms.get('alarm.expiry')({ type: 'alarm.expiry' });
    assert.is(sessionOf(actor).entitlement.status, 'expired');
  },
};

for (const [name, body] of Object.entries(replacements)) test(name, body);

test('no actor of the chart is left without such a test', () => {
  assert.equal(
    Object.keys(replacements)
      .map((name) => name.split(':')[0])
      .sort(),
    Object.keys(sessionMachine.implementations.actors).sort(),
  );
});

test('an entitlement actor that says nothing entitles to nothing', async () => {
  const { machine, signIn } = await wired();
  const actor = run(machine.provide({ actors: { entitlement: createMachine({}) } }));
  await signedIn(actor, signIn);
  assert.equal([sessionOf(actor).entitlement.status, sessionOf(actor).hasLevel('pro')], ['none', false]);
});

test('what a provided lookup throws becomes a balancer error', async () => {
  const { machine } = await wired();
  const lookup = fromPromise(() => Promise.reject(new Error('no route')));
  const session = sessionOf(run(machine.provide({ actors: { lookup } })));
  await rejection(session.connect(), { name: 'BlazeauthError', code: 'balancer', message: /no route/ });
});

test('a provided actor that throws fails closed: calls reject and the socket closes', async () => {
  const { emulator, machine, signIn } = await wired();
  const verifier = fromCallback(({ receive }) =>
    receive(() => {
      throw new Error('a bug of ours');
    }),
  );
  const actor = run(machine.provide({ actors: { verifier } }));
  const session = sessionOf(actor);
  await signedIn(actor, signIn);
  emulator.faults.hold('getVariable');
  const pending = rejection(session.getVariable('motd', { timeout: 0 }), { name: 'BlazeauthError' });
  emulator.panel.pauseLicense(emulator.sample.license);
  emulator.panel.unpauseLicense(emulator.sample.license);
  await Promise.all([pending, emulator.waitFor({ kind: 'close' })]);
  assert.equal([session.state, session.hasLevel('pro')], ['closed', false]);
});

test('the backoff is a delay that can be provided too', async () => {
  const { emulator, machine, signIn } = await wired({}, { reconnect: { minDelay: 3_600_000 } });
  const actor = run(machine.provide({ delays: { backoff: 0 } }));
  await signedIn(actor, signIn);
  const reconnected = nextNotice(actor, 'session.reconnected');
  emulator.faults.drop();
  assert.is((await reconnected).resumed, true);
});

test.run();
