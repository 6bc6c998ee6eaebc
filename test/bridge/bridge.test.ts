import { EventEmitter, on, once } from 'node:events';
import { MessageChannel, Worker } from 'node:worker_threads';
import * as assert from 'uvu/assert';
import { reactive } from 'vue';
import { startEmulator } from '../../src/emulator/index.js';
import { BlazeauthError } from '../../src/index.js';
import { connectLicensing, createLicensing, memoryStore, serveLicensing } from '../../src/licensing/index.js';
import { fullScriptedLicensing, scriptedLicensing } from '../element/scripted-licensing.js';
import { CLIENT_ID, defer, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('the bridge, in Node');

const PRO = { status: 'active', levels: ['pro'] };

async function real() {
  const emulator = await startEmulator({ rateLimit: false });
  defer(() => emulator.close());
  const identity = { appName: 'test', apiKey: emulator.apiKey, clientId: CLIENT_ID };
  const near = createLicensing({ ...emulator.options, ...identity, store: memoryStore(), rateLimit: false });
  defer(() => near.close());
  return { emulator, near };
}

/** The shape of Electron's MessagePortMain: an emitter of `{ data }` that is silent until started. */
function asPortMain(port) {
  const emitter = new EventEmitter();
  port.on('close', () => emitter.emit('close'));
  return Object.assign(emitter, {
    postMessage: (message) => port.postMessage(message),
    start: () => port.on('message', (data) => emitter.emit('message', { data, ports: [] })),
  });
}

function bridged(near, wrap = (port) => port) {
  const { port1, port2 } = new MessageChannel();
  defer(() => port1.close());
  const received = [];
  port2.on('message', (message) => received.push(message));
  const stop = serveLicensing(near, wrap(port1));
  return { far: connectLicensing(port2), nearPort: port1, farPort: port2, received, stop };
}

const until = (licensing, status) =>
  new Promise((resolve) =>
    licensing.subscribe((snapshot) => snapshot.status === status && resolve(snapshot)),
  );

/** The next call that the scripted side receives. */
async function nextCall(near, port) {
  const count = near.calls.length;
  while (near.calls.length === count) await once(port, 'message');
  return near.calls.at(-1);
}

for (const [name, wrap] of [
  ["Node's port", undefined],
  ["a port shaped as Electron's", asPortMain],
]) {
  test(`${name}: the far side activates, follows the panel and signs out, and no secret comes back`, async () => {
    const { emulator, near } = await real();
    const { license, login, password, expiredLicense } = emulator.sample;
    const { far, received, nearPort } = bridged(near, wrap);
    assert.is(far.status, 'checking');
    await until(far, 'signedOut');

    const refusal = await rejection(far.activate(expiredLicense));
    assert.instance(refusal, BlazeauthError);
    assert.equal(refusal.toJSON(), (await rejection(near.activate(expiredLicense))).toJSON());

    assert.is(await far.activate(license), far.getSnapshot());
    assert.equal([far.status, far.hasLevel('pro'), far.hasLevel('other')], ['active', true, false]);
    emulator.panel.pauseLicense(license);
    assert.is((await until(far, 'locked')).reason, 'paused');
    assert.is((await far.refresh()).reason, 'paused');
    assert.is((await far.signOut()).status, 'signedOut');
    assert.is((await far.activate(reactive({ login, password }))).status, 'active');

    for (const secret of [license, expiredLicense, password, emulator.apiKey]) {
      assert.not.ok(JSON.stringify(received).includes(secret));
    }
    nearPort.close();
    assert.is((await until(far, 'locked')).reason, 'disconnected');
  });
}

test('a worker thread uses the license over a port, and exits when it is done', async () => {
  const { emulator, near } = await real();
  const { license } = emulator.sample;
  const { port1, port2 } = new MessageChannel();
  serveLicensing(near, port1);
  const options = { workerData: { port: port2, license }, transferList: [port2], execArgv: [] };
  const worker = new Worker(new URL('far-thread.mjs', import.meta.url), options);
  defer(() => worker.terminate());
  const [reports, exit] = [on(worker, 'message'), once(worker, 'exit')];
  assert.equal((await reports.next()).value, [[true, 'LicenseNotFound', true]]);
  emulator.panel.pauseLicense(license);
  assert.equal((await reports.next()).value, [['paused', false]]);
  assert.equal(await exit, [0]);
});

for (const [name, end] of Object.entries({
  'the near port closes': ({ nearPort }) => nearPort.close(),
  'the far port closes': ({ farPort }) => farPort.close(),
  'serving stops': ({ stop }) => stop(),
})) {
  test(`when ${name}, the far side locks, its calls reject, and the near side lets go`, async () => {
    const near = scriptedLicensing(PRO);
    const bridge = bridged(near);
    const { far } = bridge;
    far.subscribe(() => assert.unreachable('A listener that throws'));
    await until(far, 'active');
    const open = rejection(far.refresh(), { code: 'closed' });
    const closed = once(bridge.nearPort, 'close');
    end(bridge);
    await open;
    assert.equal(
      [far.status, far.getSnapshot().reason, far.hasLevel('pro')],
      ['locked', 'disconnected', false],
    );
    await rejection(far.activate('ANY-KEY'), { code: 'closed' });
    if (name !== 'serving stops') await closed;
    assert.is(near.listeners.size, 0);
  });
}

test('the snapshot stays the same object until it changes, and a level ends by the clock', async () => {
  const near = scriptedLicensing(PRO);
  const { far, farPort, nearPort } = bridged(near);
  const first = await until(far, 'active');
  const call = far.refresh();
  (await nextCall(near, nearPort)).resolve();
  assert.is(await call, first);
  for (const field of ['expiresAt', 'offlineUntil']) {
    near.set({ ...PRO, [field]: Date.now() - 1 });
    await once(farPort, 'message');
    assert.equal([far.status, far.hasLevel('pro')], ['active', false]);
  }
  near.set({ ...PRO, expiresAt: Date.now() - 2, confirmedAt: Date.now() - 1 });
  await once(farPort, 'message');
  assert.ok(far.hasLevel('pro'), 'the server has vouched since, so the local clock is merely fast');
});

test('an abort and a timeout reach the near side, and a foreign error says nothing of itself', async () => {
  const near = scriptedLicensing();
  const { far, nearPort } = bridged(near);
  const controller = new AbortController();
  const aborted = rejection(far.activate('A-KEY', { signal: controller.signal, timeout: 5 }), {
    name: 'AbortError',
  });
  const call = await nextCall(near, nearPort);
  assert.equal([call.proof, call.timeout], ['A-KEY', 5]);
  controller.abort();
  await Promise.all([aborted, once(call.signal, 'abort')]);

  const failed = rejection(far.activate('B-KEY'), { code: 'invalid_state' });
  (await nextCall(near, nearPort)).reject(new Error('Could not encrypt B-KEY'));
  assert.not.match((await failed).message, 'B-KEY');
});

test('the serving side refuses other methods and malformed calls, and ignores what is not for it', async () => {
  const near = scriptedLicensing();
  near.session = near.close = () => near.calls.push('forbidden');
  const { far, farPort, nearPort, received } = bridged(near);
  const post = (fields) =>
    farPort.postMessage({ protocol: 'blazeauth-licensing/1', type: 'call', ...fields });
  for (const junk of [null, 'text', 7, [], { type: 'call', id: 'a', method: 'signOut' }])
    farPort.postMessage(junk);
  for (const id of [undefined, 7, {}]) post({ id, method: 'signOut' });
  const proofs = [
    undefined,
    null,
    7,
    [],
    new Uint8Array(9),
    'x'.repeat(5000),
    { login: {}, password: 'text' },
  ];
  const refused = [
    ...['session', 'close', 'start', 'constructor', '__proto__', ['signOut'], null].map((method) => ({
      method,
    })),
    ...proofs.map((proof) => ({ method: 'activate', proof })),
    ...['5', -1, NaN].map((timeout) => ({ method: 'activate', proof: 'A-KEY', timeout })),
  ];
  refused.forEach((fields, index) => post({ id: `${index}`, ...fields }));
  for (const [proof, kind] of [
    [undefined, 'undefined'],
    [() => {}, 'a function'],
    [Promise.resolve('A-KEY'), 'a promise'],
    [{ login: 'name', password: 7 }, 'a number'],
  ]) {
    assert.match((await rejection(far.activate(proof), { code: 'invalid_argument' })).message, kind);
  }

  const last = far.activate({ login: 'name', password: 'word', endpoint: 'ws://127.0.0.1:1' });
  (await nextCall(near, nearPort)).resolve();
  await last;
  assert.equal(
    near.calls.map(({ proof }) => proof),
    [{ login: 'name', password: 'word' }],
  );
  assert.equal(
    received.filter(({ error }) => error).map(({ error }) => error.code),
    refused.map(() => 'invalid_argument'),
  );
});

const FIELDS = {
  problem: { kind: 'quota', message: 'Full.' },
  user: { kind: 'account', id: 'one', name: 'someone' },
  clientId: 'a-device',
  app: { name: 'Notes', version: '2.0' },
};

test('every field crosses, from a reactive snapshot too, and a lost port still says who was signed in', async () => {
  const { far, stop } = bridged(fullScriptedLicensing({ ...PRO, ...reactive(FIELDS) }));
  const { problem, user, clientId, app } = await until(far, 'active');
  assert.equal({ problem, user, clientId, app }, FIELDS);
  assert.ok(Object.isFrozen(user));
  stop();
  assert.equal((await until(far, 'locked')).user, FIELDS.user);
});

test('signUp, redeem and getVariable cross with their arguments and results', async () => {
  const near = fullScriptedLicensing(PRO);
  const { far, nearPort } = bridged(near);
  const account = { email: 'a@example.test', password: 'word', license: 'A-KEY' };
  for (const [method, argument, options, result] of [
    ['signUp', account, { timeout: 7 }],
    ['redeem', 'B-KEY', { timeout: 8 }],
    ['getVariable', 'motd', { fresh: true }, 'Hello'],
    ['getVariable', 'empty', { fresh: false }, ''],
  ]) {
    const pending = far[method](argument, options);
    const call = await nextCall(near, nearPort);
    assert.equal(
      [call.method, call.proof, call.timeout, call.fresh],
      [method, argument, options.timeout, options.fresh],
    );
    call.resolve(result ?? near.getSnapshot());
    assert.is(await pending, result ?? far.getSnapshot());
  }
});

test('a file crosses with its progress, and without the rest of a shared buffer', async () => {
  const near = fullScriptedLicensing(PRO);
  const { far, nearPort } = bridged(near);
  const heard = [];
  const onProgress = (progress) => assert.unreachable(`A listener that throws at ${heard.push(progress)}`);
  const pending = far.getFile('data.bin', { onProgress });
  const call = await nextCall(near, nearPort);
  const steps = [1, 3].map((received) => ({ received, total: 3 }));
  steps.forEach(call.onProgress);
  call.resolve(Uint8Array.of(9, 1, 2, 3, 9).subarray(1, 4));
  assert.equal([...new Uint8Array((await pending).buffer)], [1, 2, 3]);
  assert.equal(heard, steps);
});

test('a read ends with its signal or with the port, while a redeem runs on', async () => {
  const near = fullScriptedLicensing(PRO);
  const { far, nearPort, stop } = bridged(near);
  const controller = new AbortController();
  const aborted = rejection(far.getFile('data.bin', { signal: controller.signal }), { name: 'AbortError' });
  const first = await nextCall(near, nearPort);
  controller.abort();
  await Promise.all([aborted, once(first.signal, 'abort')]);

  const lost = [far.getFile('data.bin'), far.redeem('A-KEY')].map((call) =>
    rejection(call, { code: 'closed' }),
  );
  while (near.calls.length < 3) await nextCall(near, nearPort);
  stop();
  await Promise.all(lost);
  assert.equal(
    near.calls.map(({ signal }) => signal.aborted),
    [true, true, false],
  );
});

test('a hand-written handle gives null for the fields that it lacks, and names a member that it lacks', async () => {
  const { far } = bridged(scriptedLicensing(PRO));
  const snapshot = await until(far, 'active');
  for (const field of Object.keys(FIELDS)) assert.is(snapshot[field], null);
  for (const method of ['signUp', 'redeem', 'getVariable', 'getFile']) {
    const argument = method === 'signUp' ? { login: 'name', password: 'word' } : 'text';
    assert.match((await rejection(far[method](argument), { code: 'unsupported' })).message, `no ${method}()`);
  }
});

test('bad arguments are refused on the far side', async () => {
  const near = fullScriptedLicensing(PRO);
  const { far } = bridged(near);
  for (const [call, named] of [
    [far.signUp('A-KEY'), 'The account'],
    [far.redeem({}), 'The license key'],
    [far.getVariable(7), 'name'],
    [far.getVariable('motd', { fresh: 'yes' }), 'fresh'],
    [far.getFile('data.bin', { onProgress: true }), 'onProgress'],
  ].map(([call, named]) => [rejection(call, { code: 'invalid_argument' }), named])) {
    assert.match((await call).message, `${named} must be`);
  }
  assert.equal(near.calls, []);
});

test('something that is no port, or no licensing, is named', () => {
  assert.throws(() => connectLicensing(new MessageChannel()), /must be a MessagePort/);
  assert.throws(() => serveLicensing(scriptedLicensing(), undefined), /must be a MessagePort/);
  assert.throws(() => serveLicensing(Promise.resolve(), {}), /must come from createLicensing/);
});

test.run();
