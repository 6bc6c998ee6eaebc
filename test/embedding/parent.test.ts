import * as assert from 'uvu/assert';
import { assign, createMachine, sendTo, setup, spawnChild, stopChild, waitFor } from 'xstate';
import { callEvent, selectState, sessionOf } from '../../src/index.js';
import { rejection, suiteOf } from '../support/harness.js';
import { run, signedIn, wired } from './embedded.js';

const test = suiteOf("the chart as a child of an application's machine");

/** Signs in on entering `open`, and keeps whatever the session tells it. */
function applicationOf({ machine, signIn }) {
  return setup({ actors: { session: machine } }).createMachine({
    context: { notices: [], states: [] },
    initial: 'open',
    states: {
      open: {
        invoke: {
          id: 'session',
          src: 'session',
          input: ({ self }) => ({ listener: self }),
          onSnapshot: {
            actions: assign({
              states: ({ context, event }) => [...context.states, selectState(event.snapshot)],
            }),
          },
        },
        entry: signIn.map((event) => sendTo('session', event)),
        on: { leave: 'left', ask: { actions: sendTo('session', ({ event }) => event.call) } },
      },
      left: { on: { return: 'open' } },
    },
    on: Object.fromEntries(
      ['session.*', 'call.*'].map((type) => [
        type,
        { actions: assign({ notices: ({ context, event }) => [...context.notices, event] }) },
      ]),
    ),
  });
}

async function heard(parent, matches) {
  const { context } = await waitFor(parent, ({ context }) => context.notices.some(matches));
  return context.notices.find(matches);
}

async function openApplication() {
  const scene = await wired();
  const parent = run(applicationOf(scene));
  await heard(parent, ({ operation }) => operation === 'setPanelEventsSubscription');
  return { ...scene, parent, child: parent.getSnapshot().children.session };
}

test('entry actions sign the child in, and onSnapshot follows it', async () => {
  const { parent } = await openApplication();
  assert.equal([...new Set(parent.getSnapshot().context.states)].slice(-5), [
    'balancerLookup',
    'connecting',
    'awaitingInit',
    'initialized',
    'authorized',
  ]);
});

test('the listener is sent every notice that the child emits, in order', async () => {
  const { emulator, parent, child } = await openApplication();
  const earlier = parent.getSnapshot().context.notices.length;
  const emitted = [];
  child.on('*', (notice) => emitted.push(notice));

  emulator.faults.drop();
  await heard(parent, ({ type }) => type === 'session.reconnected');
  parent.send({ type: 'ask', call: callEvent('getVariable', ['motd'], { ref: 'greeting' }) });
  assert.is(
    (await heard(parent, ({ ref }) => ref === 'greeting')).result.reveal(),
    'Hello from the emulator',
  );
  emulator.panel.disconnect();
  assert.is((await heard(parent, ({ type }) => type === 'session.shutdown')).code, 4100);

  assert.equal(parent.getSnapshot().context.notices.slice(earlier), emitted);
  assert.equal(emitted.map(({ type }) => type).sort(), [
    'call.resolved',
    'session.entitlement',
    'session.panel',
    'session.reconnected',
    'session.reconnecting',
    'session.shutdown',
  ]);
});

test('leaving the invoking state closes the socket and fails the calls; returning starts afresh', async () => {
  const { emulator, parent, child } = await openApplication();
  emulator.faults.hold('getVariable');
  const pending = sessionOf(child).getVariable('motd');
  parent.send({ type: 'leave' });
  await rejection(pending, { code: 'shutdown' });
  assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
  assert.is(sessionOf(child).hasLevel('pro'), false);

  parent.send({ type: 'return' });
  await signedIn(parent.getSnapshot().children.session, []);
  assert.equal([emulator.runCount('initialize'), emulator.openConnections], [2, 1]);
});

test('stopping the parent closes the socket', async () => {
  const { emulator, parent } = await openApplication();
  parent.stop();
  assert.is((await emulator.waitFor({ kind: 'close' })).code, 1000);
});

test('a parent that names no listener is sent nothing', async () => {
  const { machine, signIn } = await wired();
  const received = [];
  const parent = run(
    createMachine({
      invoke: { id: 'session', src: machine },
      on: { '*': { actions: ({ event }) => received.push(event.type) } },
    }),
  );
  await signedIn(parent.getSnapshot().children.session, signIn);
  assert.equal(received, []);
});

test('two spawned sessions share a system, and stop one at a time', async () => {
  const { emulator, machine, signIn } = await wired();
  const parent = run(
    setup({ actors: { session: machine } }).createMachine({
      entry: ['first', 'second'].map((id) => spawnChild('session', { id })),
      on: { dismiss: { actions: stopChild('first') } },
    }),
  );
  const { first, second } = parent.getSnapshot().children;
  await Promise.all([signedIn(first, signIn), signedIn(second, signIn)]);
  parent.send({ type: 'dismiss' });
  await emulator.waitFor({ kind: 'close' });
  assert.is(await sessionOf(second).getOnlineUsersCount(), 1);
});

test.run();
