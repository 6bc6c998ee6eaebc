import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { reactive, readonly, ref } from 'vue';
import { createActor } from 'xstate';
import { startEmulator } from '../../src/emulator/index.js';
import * as blazeauth from '../../src/index.js';
import { connectSocket } from '../../src/socket/index.js';
import { TestClock } from '../../src/testing/test-clock.js';
import { CLIENT_ID, defer, nextEvent, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('objects behind a proxy');

const { BlazeauthError, Sealed, createRateLimiter, openSession, sessionOf } = blazeauth;

const WRAPPERS = {
  'ref()': (value) => ref(value).value,
  'reactive()': (value) => reactive({ value }).value,
  'readonly()': (value) => readonly({ value }).value,
  'a bare Proxy': (value) => new Proxy(value, {}),
};

for (const [name, wrap] of Object.entries(WRAPPERS)) {
  async function scene(extra = {}) {
    const emulator = wrap(await startEmulator({ rateLimit: false }));
    defer(() => emulator.close());
    const { options, apiKey, sample } = emulator;
    const opening = wrap({ ...options, apiKey, clientId: CLIENT_ID, license: sample.license, ...extra });
    return { emulator, opening };
  }

  test(`${name}: a session, its options and the emulator`, async () => {
    const { emulator, opening } = await scene({ limits: { maxQueuedRequests: 5 } });
    const session = wrap(await openSession(opening));
    assert.equal([session.state, session.isConnected, session.hasLevel('pro')], ['authorized', true, true]);
    assert.is(await session.getVariable('motd', wrap({ timeout: 60_000 })), 'Hello from the emulator');
    const { file, license } = emulator.sample;
    assert.is((await session.download(file)).length, wrap(emulator.file(file)).bytes().length);
    const events = wrap(session.panelEvents());
    emulator.panel.pauseLicense(license);
    assert.is((await events.next()).value.name, 'LicensePaused');
    assert.is(session.entitlement.status, 'paused');
    assert.is(emulator.packets('getVariable').length, 1);
    await session[Symbol.asyncDispose]();
    assert.is(session.state, 'closed');
  });

  test(`${name}: a shared rate limiter, and a TestClock`, async () => {
    const clock = wrap(new TestClock());
    const rateLimit = wrap(createRateLimiter({ actions: 3, window: 1000, clock }));
    const session = await openSession((await scene({ rateLimit, clock })).opening);
    defer(() => session.actor.stop());
    assert.is(rateLimit.trySpend(), false);
    const motd = session.getVariable('motd');
    clock.advance(1000);
    assert.equal([await motd, clock.now(), clock.pending > 0], ['Hello from the emulator', 1000, true]);
  });

  test(`${name}: a plain socket`, async () => {
    const socket = wrap(await connectSocket((await scene()).emulator.endpoint));
    await socket.ping('hello');
    assert.is((await socket.read()).kind, 'pong');
    await socket.close();
    assert.is(socket.state, 'closed');
  });

  test(`${name}: an actor's events and snapshots, and its one facade`, async () => {
    const { opening } = await scene();
    const actor = createActor(blazeauth.createSessionMachine(opening)).start();
    defer(() => actor.stop());
    assert.is(sessionOf(wrap(actor)), sessionOf(actor));
    const entitled = nextEvent(sessionOf(actor), 'entitlement');
    for (const event of blazeauth.signInEvents(opening)) actor.send(wrap(event));
    await entitled;
    assert.ok(blazeauth.selectHasLevel(wrap(actor.getSnapshot()), 'pro'));
  });

  test(`${name}: a Sealed gives the very value and still hides it, and an error is still ours`, async () => {
    const secret = { key: 'hidden-text' };
    const sealed = wrap(new Sealed(secret));
    assert.ok(sealed instanceof Sealed && sealed.reveal() === secret);
    assert.not.match(JSON.stringify(sealed) + inspect(sealed, { showHidden: true, depth: 9 }), 'hidden-text');
    assert.instance(wrap(await rejection(openSession({ dialect: 'none' }))), BlazeauthError);
  });
}

test.run();
