import { setImmediate } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { createActor, fromCallback, setup, waitFor } from 'xstate';
import {
  activateEvent,
  createLicensingMachine,
  licensingOf,
  selectLicensing,
} from '../../src/licensing/index.js';
import { defer, rejection, suiteOf } from '../support/harness.js';
import { device, eventually, reaches, standing } from './scene.js';

const test = suiteOf('Licensing inside a parent machine');

/** A parent that notes each notice, and leaves the state that invokes licensing when `leavesOn` says so. */
function parentOf(licensing, leavesOn = () => false, snapshot) {
  const notices = [];
  const note = ({ event }) => notices.push(event);
  const machine = setup({ actors: { licensing } }).createMachine({
    initial: 'running',
    states: {
      running: {
        invoke: { id: 'licensing', src: 'licensing', input: ({ self }) => ({ listener: self }) },
        on: { 'licensing.*': [{ guard: ({ event }) => leavesOn(event), target: 'over' }, { actions: note }] },
      },
      over: {},
    },
  });
  const parent = createActor(machine, { snapshot }).start();
  defer(() => parent.stop());
  return { parent, notices, child: parent.getSnapshot().children.licensing };
}

test('the listener hears each change of the snapshot once, and each activation', async () => {
  const { emulator, options, key } = await device();
  const { child, notices } = parentOf(createLicensingMachine(options));
  const licensing = licensingOf(child);
  const seen = [];
  licensing.subscribe((snapshot) => seen.push(snapshot));
  child.send(activateEvent(key, { ref: 'form' }));
  await reaches(licensing, { status: 'active' });
  emulator.panel.pauseLicense(key);
  await reaches(licensing, { reason: 'paused' });
  assert.equal(
    notices.flatMap(({ snapshot }) => snapshot ?? []),
    seen.slice(1),
  );
  assert.equal(
    notices.filter(({ snapshot }) => !snapshot),
    [{ type: 'licensing.activation', ref: 'form', error: null }],
  );
  assert.is(selectLicensing(child.getSnapshot()), seen.at(-1));
  assert.not.match(JSON.stringify(notices), key);
});

test('licensingOf gives the whole facade, and stopping the parent closes every socket', async () => {
  const { emulator, options, key } = await device();
  const { parent, child } = parentOf(createLicensingMachine(options));
  const licensing = licensingOf(child);
  assert.is(licensingOf(child), licensing);
  assert.throws(() => licensingOf(parent), /createLicensingMachine/);
  await licensing.activate(key);
  assert.is(await (await licensing.session()).getVariable('motd'), 'Hello from the emulator');
  emulator.faults.hold('authorizeByLicense');
  const second = rejection(licensing.activate(emulator.sample.spareLicense), { code: 'shutdown' });
  await eventually(() => emulator.openConnections === 2);
  parent.stop();
  await second;
  await eventually(() => emulator.openConnections === 0);
  assert.is(licensing.status, 'checking');
});

test('a parent that stops licensing on hearing a verdict does not lose the verdict', async () => {
  const { emulator, options, key, open, outage } = await device();
  const { parent, child } = parentOf(createLicensingMachine(options), ({ snapshot }) => !!snapshot?.reason);
  await licensingOf(child).activate(key);
  emulator.panel.blacklistLicense(key);
  await waitFor(parent, (snapshot) => snapshot.matches('over'));
  await setImmediate();
  outage();
  assert.is(standing(await open()), 'locked revoked');
});

test('a parent that is restored hears that licensing starts over', async () => {
  const { options, key } = await device();
  const machine = createLicensingMachine(options);
  const first = parentOf(machine);
  await licensingOf(first.child).activate(key);
  const snapshot = JSON.parse(JSON.stringify(first.parent.getPersistedSnapshot()));
  first.parent.stop();
  const { child, notices } = parentOf(machine, undefined, snapshot);
  await reaches(licensingOf(child), { isOnline: true });
  assert.equal([notices[0].snapshot.status, notices.at(-1).snapshot.status], ['checking', 'active']);
});

test('an event with a bare key is refused, naming activateEvent', async () => {
  const { options, key } = await device();
  const { child, notices } = parentOf(createLicensingMachine(options));
  child.send({ type: 'activate', proof: key });
  const isOutcome = ({ type }) => type === 'licensing.activation';
  await eventually(() => notices.some(isOutcome));
  const { code, message } = notices.find(isOutcome).error;
  assert.equal(
    [code, /activateEvent/.test(message), message.includes(key)],
    ['invalid_argument', true, false],
  );
});

test("an application's own actors still fit the chart's slots", async () => {
  const { options, key, emulator } = await device();
  const saved = [];
  const store = fromCallback(({ sendBack, receive }) => {
    sendBack({ type: 'record.loaded', record: null, now: Date.now() });
    receive((event) => saved.push(event));
  });
  const check = fromCallback(({ sendBack }) => {
    const verdict = { reason: 'revoked', retry: 'nextStart' };
    sendBack({ type: 'server.refused', verdict, isListening: false, error: null, now: Date.now() });
  });
  const { child } = parentOf(createLicensingMachine(options).provide({ actors: { store, check } }));
  const licensing = licensingOf(child);
  assert.is((await licensing.activate(key)).status, 'active');
  assert.is((await licensing.refresh()).reason, 'revoked');
  assert.equal(
    saved.map(({ type, isUsersWish }) => [type, isUsersWish]),
    [
      ['save', true],
      ['save', false],
    ],
  );
  await eventually(() => emulator.openConnections === 0);
});

test.run();
