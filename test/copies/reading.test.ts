import * as assert from 'uvu/assert';
import { createLicensing, memoryStore } from '../../src/licensing/index.js';
import { errorsOf, eventually, HOUR, MINUTE, onTestClock, pass, reaches } from '../licensing/scene.js';
import { DIALECTS, rejection, suiteOf } from '../support/harness.js';
import { cacheOver, CONTENT, FILE, NAME, reader, SECRET, textOf } from './scene.js';

const test = suiteOf('getVariable and getFile');

for (const dialect of DIALECTS) {
  test(`${dialect}: what was read once is served after a restart offline, and the rest rejects with the cause`, async () => {
    const { stocked, restartOffline, clock } = await reader({ dialect });
    const first = await stocked();
    clock.move(HOUR);
    const licensing = await restartOffline(first);
    assert.is(await licensing.getVariable(NAME), SECRET);
    assert.is(textOf(await licensing.getFile(FILE)), CONTENT);
    await rejection(licensing.getVariable('other'), { code: 'balancer', retryable: true });
    await rejection(licensing.getVariable(NAME, { fresh: true }), { code: 'balancer' });
    await rejection(licensing.getFile(FILE, { fresh: true }), { code: 'balancer' });
  });

  test(`${dialect}: a file is downloaded again only when its checksum has changed`, async () => {
    const { stocked, emulator, asked } = await reader({ dialect });
    const licensing = await stocked();
    assert.is(textOf(await licensing.getFile(FILE, { fresh: true })), CONTENT);
    assert.equal([asked('getFileMetadata'), asked('download')], [2, 1]);
    emulator.panel.setFile(FILE, CONTENT.toUpperCase());
    assert.is(textOf(await licensing.getFile(FILE, { fresh: true })), CONTENT.toUpperCase());
    assert.is(asked('download'), 2);
  });

  test(`${dialect}: a name that the server no longer has loses its copy`, async () => {
    const { stocked, emulator, age, restartOffline, cache } = await reader({ dialect });
    const first = await stocked();
    await first.getFile(FILE, { fresh: true });
    emulator.panel.deleteVariable(NAME);
    emulator.panel.deleteFile(FILE);
    await age(first, MINUTE);
    await rejection(first.getVariable(NAME), { statusName: 'VariableNotFound' });
    await rejection(first.getFile(FILE), { statusName: 'FileNotFound' });
    assert.is(cache.size, 0);
    await rejection((await restartOffline(first)).getVariable(NAME), { code: 'balancer' });
  });

  test(`${dialect}: any text and an empty file come back whole`, async () => {
    const variables = { empty: '', odd: '\ufeff"\n\ud800\0日本', '../../etc': 'up', [FILE]: 'not the file' };
    const { activated, restartOffline } = await reader({ dialect, variables, files: { [FILE]: '' } });
    const readAll = async (licensing) => {
      for (const [name, value] of Object.entries(variables))
        assert.is(await licensing.getVariable(name), value);
      assert.equal(await licensing.getFile(FILE), new Uint8Array());
      return licensing;
    };
    await readAll(await restartOffline(await readAll(await activated())));
  });

  test(`${dialect}: a file above 32 MiB is refused before the download, and its old copy is gone`, async () => {
    const { stocked, emulator, asked, cache } = await reader({ dialect });
    const licensing = await stocked();
    emulator.panel.setFile(FILE, { size: 32 * 2 ** 20 + 1 });
    const expected = { code: 'limit_exceeded', message: /downloadToFile/ };
    await rejection(licensing.getFile(FILE, { fresh: true }), expected);
    await rejection(licensing.getFile(FILE), expected);
    assert.equal([asked('download'), cache.size], [1, 1]);
  });

  test(`${dialect}: a file that grows after its size was asked for is refused too`, async () => {
    const { activated, emulator } = await reader({ dialect });
    const licensing = await activated();
    const release = emulator.faults.hold('getFileMetadata');
    const reading = licensing.getFile(FILE);
    await emulator.waitFor('getFileMetadata');
    emulator.panel.setFile(FILE, { size: 33 * 2 ** 20 });
    release();
    await rejection(reading, { code: 'limit_exceeded', message: /32 MiB/ });
  });
}

test('reads of one name share a request, and for a minute none is made', async () => {
  const { activated, emulator, asked, age } = await reader();
  const licensing = await activated();
  const many = (read) => Promise.all(Array.from({ length: 50 }, read));
  await many(() => licensing.getVariable(NAME, { fresh: true }));
  await many(() => licensing.getFile(FILE));
  emulator.panel.setVariable(NAME, 'new');
  await age(licensing, MINUTE - 10_000);
  assert.equal(new Set(await many(() => licensing.getVariable(NAME))), new Set([SECRET]));
  await many(() => licensing.getFile(FILE));
  assert.equal([asked(), asked('getFileMetadata'), asked('download')], [1, 1, 1]);
  await age(licensing, 10_000);
  assert.equal(new Set(await many(() => licensing.getVariable(NAME))), new Set(['new']));
  assert.is(asked(), 2);
});

test('a component that reads on each render and aborts on the next sends one request', async () => {
  const { activated, emulator, asked } = await reader();
  const licensing = await activated();
  const release = emulator.faults.hold('getVariable');
  for (let render = 0; render < 5; render++) {
    const controller = new AbortController();
    const reading = licensing.getVariable(NAME, { signal: controller.signal });
    await emulator.waitFor('getVariable');
    controller.abort();
    await rejection(reading, { name: 'AbortError' });
  }
  release();
  assert.is(await licensing.getVariable(NAME), SECRET);
  assert.is(asked(), 1);
});

test('a missing name is asked for once in ten seconds, unless the read is fresh', async () => {
  const { activated, emulator, asked, age } = await reader();
  const licensing = await activated();
  const missing = (options?) =>
    rejection(licensing.getVariable('later', options), { statusName: 'VariableNotFound' });
  for (let render = 0; render < 5; render++) await missing();
  await missing({ fresh: true });
  assert.is(asked(), 2);
  emulator.panel.setVariable('later', 'here');
  await age(licensing, 10_000);
  assert.is(await licensing.getVariable('later'), 'here');
});

test('a copy from the future, after the clock was set back, is not taken for young', async () => {
  const { stocked, emulator, age } = await reader();
  const licensing = await stocked();
  emulator.panel.setVariable(NAME, 'new');
  await age(licensing, -2 * MINUTE);
  assert.is(await licensing.getVariable(NAME), 'new');
});

test('within recheckAfter a start reads its copies and makes no connection', async () => {
  const { stocked, open, emulator, clock } = await reader({}, { recheckAfter: HOUR });
  await (await stocked()).close();
  clock.move(HOUR - MINUTE);
  emulator.clearReceived();
  const licensing = await open();
  assert.is(await licensing.getVariable(NAME), SECRET);
  assert.is(textOf(await licensing.getFile(FILE)), CONTENT);
  await licensing.close();
  assert.equal(emulator.filter({ kind: 'lookup' }), []);
});

test('with no connection an old copy comes at once, and close() waits for its refresh', async () => {
  const { stocked, open, emulator, clock, restartOffline, asked } = await reader({}, { recheckAfter: HOUR });
  await (await stocked()).close();
  emulator.panel.setVariable(NAME, 'new');
  clock.move(HOUR);
  const release = emulator.faults.hold('initialize');
  const second = await open();
  assert.is(await second.getVariable(NAME), SECRET);
  await second.getFile(FILE);
  release();
  const third = await restartOffline(second);
  assert.is(await third.getVariable(NAME), 'new');
  assert.equal([asked('getFileMetadata'), asked('download')], [2, 1]);

  // The file that was only confirmed counts as young too.
  emulator.clearReceived();
  await third.getFile(FILE);
  await third.close();
  assert.equal(emulator.filter({ kind: 'lookup' }), []);
});

test('during an outage, reads of an old copy do not dial one after another', async () => {
  const { stocked, restartOffline, emulator, clock } = await reader({}, { retry: { minDelay: HOUR } });
  const first = await stocked();
  clock.move(HOUR);
  const licensing = await restartOffline(first);
  await rejection(licensing.getVariable(NAME, { fresh: true }));
  emulator.clearReceived();
  for (let render = 0; render < 20; render++) await licensing.getVariable(NAME);
  await licensing.close();
  assert.equal(emulator.filter({ kind: 'lookup' }), []);
});

for (const status of ['InternalServerError', 9999]) {
  test(`on an open connection, status ${status} falls back to the copy, but not for a fresh read`, async () => {
    const { stocked, emulator, age } = await reader();
    const licensing = await stocked();
    await age(licensing, MINUTE);
    emulator.faults.failNext('getVariable', status);
    emulator.faults.failNext('getFileMetadata', status);
    const [plain, fresh] = [licensing.getVariable(NAME), licensing.getVariable(NAME, { fresh: true })];
    await rejection(fresh, { name: 'BlazeauthError' });
    assert.is(await plain, SECRET);
    assert.is(textOf(await licensing.getFile(FILE)), CONTENT);
    emulator.panel.setVariable(NAME, 'new');
    assert.is(await licensing.getVariable(NAME), 'new');
  });
}

test('a read that is waiting gets the copy as soon as the connection breaks', async () => {
  const { stocked, emulator, age, outage } = await reader();
  const licensing = await stocked();
  await age(licensing, MINUTE);
  emulator.faults.ignoreNext('getVariable');
  const reading = licensing.getVariable(NAME, { timeout: 0 });
  await emulator.waitFor('getVariable', { count: 2 });
  outage();
  assert.is(await reading, SECRET);
});

test('each read has its own timeout, at which it takes the copy if it may', async () => {
  const { stocked, emulator, age } = await reader();
  const licensing = await stocked();
  await age(licensing, MINUTE);
  emulator.panel.setVariable(NAME, 'new');
  const release = emulator.faults.hold('getVariable');
  const patient = licensing.getVariable(NAME, { timeout: Infinity });
  assert.is(await licensing.getVariable(NAME, { timeout: 20 }), SECRET);
  await rejection(licensing.getVariable(NAME, { timeout: 20, fresh: true }), { code: 'timed_out' });
  await rejection(licensing.getVariable('other', { timeout: 20 }), { code: 'timed_out', retryable: true });
  release();
  assert.is(await patient, 'new');
});

test('a new file that does not verify leaves the old copy', async () => {
  const { stocked, emulator, age } = await reader();
  const licensing = await stocked();
  await age(licensing, MINUTE);
  emulator.panel.setFile(FILE, 'a newer file');
  emulator.faults.file({ corruptAt: 3 }, { times: 10 });
  await rejection(licensing.getFile(FILE, { fresh: true }), { code: 'checksum_mismatch' });
  assert.is(textOf(await licensing.getFile(FILE)), CONTENT);
});

test('a refusal never falls back to the copy', async () => {
  const { stocked, emulator, age, restartOffline } = await reader({ dialect: 'envelope' });
  const licensing = await stocked();
  await age(licensing, MINUTE);
  emulator.faults.failNext('getFileMetadata', 'NotAuthorized');
  await rejection(licensing.getFile(FILE), { name: 'BlazeauthError' });
  await age(licensing, 0);
  emulator.panel.setVariable(NAME, { content: SECRET, paused: true });
  await rejection(licensing.getVariable(NAME), { statusName: 'VariablePaused' });
  await rejection((await restartOffline(licensing)).getVariable(NAME), { code: 'balancer' });
});

test('each reader of a file gets progress and bytes of its own, and one abort spares the others', async () => {
  const { activated, emulator, asked } = await reader({ files: { [FILE]: { size: 300_000 } } });
  const licensing = await activated();
  const errors = errorsOf(licensing);
  const controller = new AbortController();
  const seen = [];
  const leaving = licensing.getFile(FILE, {
    signal: controller.signal,
    onProgress: () => controller.abort('no'),
  });
  const reads = [
    licensing.getFile(FILE, { onProgress: (progress) => seen.push(progress) }),
    licensing.getFile(FILE, { onProgress: () => assert.unreachable() }),
  ];
  assert.is(await leaving.catch((reason) => reason), 'no');
  const [one, two] = await Promise.all(reads);
  assert.ok(seen.length > 1);
  assert.equal(seen.at(-1), { received: 300_000, total: 300_000 });
  assert.match(errors[0].message, /onProgress threw/);
  assert.ok(Buffer.from(one).equals(two));
  one.fill(0);
  seen.length = 0;
  const again = await licensing.getFile(FILE, { onProgress: (progress) => seen.push(progress) });
  assert.ok(Buffer.from(again).equals(two) && two.some(Boolean));
  assert.equal([seen, asked('download')], [[{ received: 300_000, total: 300_000 }], 1]);
  assert.is(emulator.runCount('download'), 1);
});

test('the abort of the last reader stops a download', async () => {
  const { activated, emulator } = await reader({ dialect: 'envelope', files: { [FILE]: { size: 300_000 } } });
  const licensing = await activated();
  emulator.faults.file({ stallAt: 100_000 });
  const controller = new AbortController();
  await rejection(
    licensing.getFile(FILE, { signal: controller.signal, onProgress: () => controller.abort() }),
  );
  await emulator.waitFor('stopTransfer');
  assert.is((await licensing.getFile(FILE)).length, 300_000);
});

test('a read starts licensing and waits for the status', async () => {
  const { stocked, create } = await reader({}, { offlineFor: 0 });
  await (await stocked()).close();
  assert.is(await create().getVariable(NAME), SECRET);
  await rejection(create({ store: memoryStore() }).getVariable(NAME), {
    code: 'invalid_state',
    message: /signed out/,
  });
  const silent = { load: () => new Promise(() => {}), save: async () => {} };
  await rejection(create({ store: silent }).getVariable(NAME, { timeout: 20 }), { code: 'timed_out' });
});

test('close() settles a read that gets no answer, and refuses the next', async () => {
  const { activated, emulator } = await reader();
  const licensing = await activated();
  emulator.faults.ignoreNext('getVariable');
  const reading = rejection(licensing.getVariable(NAME, { timeout: 0 }), { code: 'shutdown' });
  await emulator.waitFor('getVariable');
  await licensing.close();
  await reading;
  await rejection(licensing.getVariable(NAME), { code: 'invalid_state', message: /closed/ });
});

test('with cache: false every read asks, and nothing works offline', async () => {
  const { stocked, asked, outage } = await reader({}, { cache: false });
  const licensing = await stocked();
  assert.is(await licensing.getVariable(NAME), SECRET);
  assert.is(textOf(await licensing.getFile(FILE)), CONTENT);
  assert.equal([asked(), asked('download')], [2, 2]);
  outage();
  await reaches(licensing, { isOnline: false });
  await rejection(licensing.getVariable(NAME), { retryable: true });
});

test('with cache: false a server fault does not fall back to the last answer', async () => {
  const { stocked, emulator } = await reader({}, { cache: false });
  const licensing = await stocked();
  emulator.faults.failNext('getVariable', 'InternalServerError');
  await rejection(licensing.getVariable(NAME), { statusName: 'InternalServerError' });
});

test('with a custom store and no cache, copies last as long as the run', async () => {
  const { stocked, outage, clock, restartOffline } = await reader({}, { cache: undefined });
  const licensing = await stocked();
  outage();
  await reaches(licensing, { isOnline: false });
  clock.move(HOUR);
  assert.is(await licensing.getVariable(NAME), SECRET);
  await rejection((await restartOffline(licensing)).getVariable(NAME), { code: 'balancer' });
});

test('with stayConnected: false a read connects, and the connection closes again', async () => {
  const { activated, emulator, clock } = await onTestClock({ stayConnected: false, recheckAfter: HOUR });
  const licensing = await activated();
  await reaches(licensing, { isOnline: false });
  assert.is(await licensing.getVariable(NAME), '{"export":true}');
  assert.is((await licensing.getFile(emulator.sample.file)).length, 300_000);
  await pass(clock, MINUTE, licensing);
  await eventually(() => emulator.openConnections === 0);
});

test('memory holds a copy for a minute, and then the cache is read again', async () => {
  const entries = new Map();
  let loads = 0;
  const cache = cacheOver(entries, { get: (key) => (loads++, entries.get(key)) });
  const { activated, clock } = await onTestClock({ cache });
  const licensing = await activated();
  await licensing.getVariable(NAME);
  await pass(clock, MINUTE - 1_000, licensing);
  await licensing.getVariable(NAME);
  assert.is(loads, 1);
  await pass(clock, 1_000, licensing);
  await licensing.getVariable(NAME);
  assert.ok(loads > 1);
});

test('a request that gets no answer lasts while a read waits for it, and then makes way for the next', async () => {
  const { activated, emulator, clock } = await onTestClock();
  const licensing = await activated();
  emulator.faults.ignoreNext('getVariable');
  let isSettled = false;
  const reading = rejection(licensing.getVariable(NAME, { timeout: 30_000 }), { code: 'timed_out' });
  void reading.then(() => (isSettled = true));
  await emulator.waitFor('getVariable');
  await pass(clock, 29_000, licensing);
  assert.not.ok(isSettled);
  await pass(clock, 1_000, licensing);
  await reading;
  assert.is(await licensing.getVariable(NAME), '{"export":true}');
});

test('timeout bounds a stall, and not the whole download', async () => {
  const { activated, emulator, clock } = await onTestClock({}, { dialect: 'envelope', chunkSize: 10_000 });
  const licensing = await activated();
  const onProgress = () => void Promise.resolve().then(() => clock.advance(10));
  const began = clock.now();
  const bytes = await licensing.getFile(emulator.sample.file, { timeout: 250, onProgress });
  assert.ok(bytes.length === 300_000 && clock.now() - began > 250);
});

test('bad input is refused by name, offline too, and nothing is sent', async () => {
  const { stocked, restartOffline, options } = await reader();
  const licensing = await restartOffline(await stocked());
  const cases = [
    [licensing.getVariable(), /variable name must be a string/],
    [licensing.getVariable('ab'), /at least 3/],
    [licensing.getFile('abc'), /file name must be at least 4/],
    [licensing.getFile(FILE, 5), /last argument/],
    [licensing.getFile(FILE, { fresh: 'yes' }), /fresh must be/],
    [licensing.getFile(FILE, { timeout: -1 }), /timeout must be/],
    [licensing.getFile(FILE, { signal: {} }), /signal must be/],
    [licensing.getFile(FILE, { onProgress: 1 }), /onProgress must be/],
  ];
  await Promise.all(cases.map(([call, message]) => rejection(call, { code: 'invalid_argument', message })));
  await rejection(licensing.getVariable(NAME, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  for (const cache of [true, '', null, {}, memoryStore()]) {
    assert.throws(() => createLicensing({ ...options, cache }), /options.cache must be false, a folder, or/);
  }
});

test.run();
