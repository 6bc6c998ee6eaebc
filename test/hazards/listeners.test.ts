import * as assert from 'uvu/assert';
import { authorized, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import {
  IDENTITY,
  LICENSE,
  PATIENTLY,
  acceptsLicenses,
  answers,
  initializes,
  scripted,
} from '../support/scripted-server.js';
import { watchForStrays } from './strays.js';

const test = suiteOf('commands and throws inside listeners');

const saysHi = answers({ flat: 11 }, '"status":1,"content":"hi"');
const helpful = (stage) => scripted('flat', stage, {}, initializes, acceptsLicenses, saysHi);
const WAY_UP = ['balancerLookup', 'connecting', 'awaitingInit', 'initialized', 'authorized'];

/** Runs `command` inside the listener of the first such event, and gives its outcome. */
function inside(session, name, matches, command) {
  return new Promise((resolve) => {
    const stop = session.on(name, (payload) => {
      if (!matches(payload)) return;
      stop();
      resolve(command());
    });
  });
}

const is = (expected) => (payload) => payload === expected;
const any = () => true;

function signIn(session) {
  return Promise.allSettled([
    session.connect(),
    session.initialize(IDENTITY),
    session.authorizeByLicense(LICENSE),
  ]);
}

for (const [index, state] of WAY_UP.entries()) {
  test(`shutdown on entering ${state}: later listeners still hear each state, in order`, async () => {
    const { server, session } = await helpful('idle');
    const stopped = inside(session, 'state', is(state), () => session.shutdown(PATIENTLY));
    const heard = [];
    session.on('state', (entered) => heard.push([entered, session.state]));
    await Promise.all([signIn(session), stopped]);
    const expected = [...WAY_UP.slice(0, index + 1), ...(index > 1 ? ['shuttingDown'] : []), 'closed'];
    assert.equal(
      heard,
      expected.map((entered) => [entered, entered]),
    );
    await server.until(() => server.openLinks === 0);
  });
}

for (const [name, matches] of [
  ['shutdown', any],
  ['state', is('closed')],
  ['entitlement', any],
]) {
  test(`signing in again inside the ${name} listener of a close starts a new lifecycle`, async () => {
    const { server, session } = await helpful('license');
    const again = inside(session, name, matches, () => signIn(session));
    const [states, shutdowns] = [record(session, 'state'), record(session, 'shutdown')];
    const open = rejection(session.getOnlineUsersCount(), { closeCode: 4100 });
    server.peer.socket.close(4100);
    await Promise.all([open, again]);
    assert.equal([states, shutdowns.length, session.hasLevel('pro')], [['closed', ...WAY_UP], 1, true]);
  });
}

test('a request inside a listener is sent, ahead of one that is made after the listener', async () => {
  const { server, session } = await helpful('idle');
  const first = inside(session, 'state', is('balancerLookup'), () => session.initialize(IDENTITY));
  await Promise.all([session.connect(), session.getVariable('second'), first]);
  const third = inside(session, 'panel', any, () => session.getVariable('third'));
  server.peer.event('"event_type":102');
  assert.is(await third, 'hi');
  assert.match(server.frames.join(), /client_id.*second.*third/);
});

test('shutdown and connect inside one listener run in that order', async () => {
  const { server, session } = await helpful('license');
  server.peer.event('"event_type":102');
  await inside(session, 'panel', any, () => Promise.all([session.shutdown(PATIENTLY), session.connect()]));
  assert.equal([session.state, server.peers.length], ['awaitingInit', 2]);
});

test("a command inside the actor's own subscriber settles by what became of it", async () => {
  const { session } = await helpful('license');
  const again = new Promise((resolve) => {
    const subscription = session.actor.subscribe((snapshot) => {
      if (!snapshot.matches('closed')) return;
      subscription.unsubscribe();
      resolve(session.connect());
    });
  });
  await Promise.all([session.shutdown(PATIENTLY), again]);
  assert.is(session.state, 'awaitingInit');
});

test('a listener that is removed or added during an event does not hear that event', async () => {
  const { server, session } = await helpful('initialized');
  const heard = [];
  session.on('panel', () => {
    remove();
    session.on('panel', () => heard.push('added'));
  });
  const remove = session.on('panel', () => heard.push('removed'));
  session.on('panel', () => heard.push('kept'));
  server.peer.event('"event_type":102');
  await session.ping();
  assert.equal(heard, ['kept']);
});

function fail(value) {
  throw value;
}

for (const [name, listener] of Object.entries({
  'throws an error': () => fail(new Error('mine')),
  'throws a string': () => fail('mine'),
  'throws what cannot be made a string': () => fail(Object.create(null)),
  rejects: async () => fail(new Error('mine')),
})) {
  test(`a listener that ${name} stops neither the session nor other listeners`, async () => {
    const assertNoStrays = watchForStrays();
    const { server, session } = await helpful('idle');
    const events = ['state', 'entitlement', 'panel', 'shutdown'];
    for (const event of [...events, 'error']) session.on(event, listener);
    const heard = events.map((event) => record(session, event));
    const errors = record(session, 'error');
    await signIn(session);
    server.peer.event('"event_type":102');
    await nextEvent(session, 'panel');
    await session.shutdown(PATIENTLY);
    await assertNoStrays();
    assert.equal(heard[0], [...WAY_UP, 'shuttingDown', 'closed']);
    assert.equal(
      heard.slice(1).map(({ length }) => length),
      [2, 1, 1],
    );
    assert.is(errors.filter((error) => error instanceof Error).length, heard.flat().length);
  });
}

test('with no error listener, a throw goes nowhere', async () => {
  const assertNoStrays = watchForStrays();
  const { session } = await helpful('idle');
  session.on('state', fail);
  await signIn(session);
  assert.ok(session.hasLevel('pro'));
  await assertNoStrays();
});

test('an inspector that throws does the session no harm', async () => {
  const assertNoStrays = watchForStrays();
  let calls = 0;
  const { session } = await authorized({}, { inspect: () => fail(calls++) });
  await session.ping();
  assert.ok(session.hasLevel('pro'));
  assert.ok(calls > 0);
  await session.shutdown();
  await assertNoStrays();
});

test.run();
