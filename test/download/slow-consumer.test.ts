import { createHash } from 'node:crypto';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import type { Dialect, SessionOptions } from '../../src/index.js';
import { DIALECTS, authorized, nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { acceptsLicenses, initializes, scripted } from '../support/scripted-server.js';
import { chunk, ending } from './scripted-files.js';
import { MIB, NAME, assertBytes, quiet, readAll, watchProgress } from './ways.js';

const test = suiteOf('a slow consumer');

const HEARTBEAT = { interval: 20_000, timeout: 10_000 };
const PIECE = Buffer.alloc(MIB, 'pattern');

async function unreadLargeFile(dialect: Dialect, client?: SessionOptions) {
  const scene = await authorized(
    { dialect, files: { [NAME]: { size: 24 * MIB }, 'small.bin': 'small' } },
    client,
  );
  const progress = watchProgress();
  const stream = scene.session.downloadStream(NAME, progress);
  await progress.reached(2 * MIB + 1);
  await quiet(progress.received);
  return { ...scene, stream, progress };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: the transfer stays just ahead of the reader, however long that takes`, async () => {
    const clock = new SimulatedClock();
    // A flat session's socket is not paused, so its pings would go unread while the clock jumps.
    const heartbeat = dialect === 'envelope';
    const { session, emulator, stream, progress } = await unreadLargeFile(dialect, { clock, heartbeat });
    const states = record(session, 'state');
    for (let step = 0; step < 60; step++) clock.increment(10_000);
    const hash = createHash('sha256');
    let read = 0;
    for await (const bytes of stream) {
      assert.ok(progress.received() - read < 5 * MIB, `${progress.received() - read} bytes ahead`);
      hash.update(bytes);
      if (read % (4 * MIB) < bytes.length) await quiet(progress.received);
      read += bytes.length;
    }
    assert.is(hash.digest('hex'), emulator.file(NAME).checksum);
    assert.equal(states, []);
  });

  test(`${dialect}: a held transfer can be cancelled`, async () => {
    const { session, stream } = await unreadLargeFile(dialect);
    await stream.cancel();
    assertBytes(await session.download('small.bin'), 'small');
  });

  test(`${dialect}: a held transfer can be stopped and resumed`, async () => {
    const { session, emulator } = await unreadLargeFile(dialect);
    const resume = await session.stopDownload(NAME);
    assertBytes(await readAll(session.downloadStream(NAME, { resume })), emulator.file(NAME).bytes());
  });

  test(`${dialect}: a held transfer does not hold up a shutdown`, async () => {
    const { session, stream } = await unreadLargeFile(dialect, { clock: new SimulatedClock() });
    await session.shutdown();
    await rejection(readAll(stream), { code: 'shutdown' });
  });
}

/** An envelope stream of 20 MiB that nobody reads, of which the server has sent `sent` MiB. */
async function unread(sent: number, options: SessionOptions = {}) {
  const clock = new SimulatedClock();
  const scene = await scripted('envelope', 'license', { clock, ...options });
  const progress = watchProgress();
  const stream = scene.session.downloadStream(NAME, progress);
  const request = await scene.server.next();
  for (let count = 0; count < sent; count++) chunk(request, PIECE, count ? '' : `"file_size":${20 * MIB}`);
  await progress.reached(3 * MIB);
  await quiet(progress.received);
  const file = Buffer.concat(Array(20).fill(PIECE));
  const finish = () => chunk(request, file.subarray(sent * MIB), ending(file));
  return { ...scene, clock, progress, stream, file, finish };
}

test('a paused socket gets no heartbeat, and holds back panel events until the reader reads', async () => {
  const { session, server, clock, stream, file, finish } = await unread(5, { heartbeat: HEARTBEAT });
  const events = record(session, 'panel');
  const sent = server.frames.length;
  server.peer.event('"event_type":4');
  for (let step = 0; step < 60; step++) clock.increment(10_000);
  await quiet();
  assert.equal([events.length, server.frames.length, session.state], [0, sent, 'authorized']);
  finish();
  assertBytes(await readAll(stream), file);
  assert.is(events.length, 1);
});

test('a call reads ahead of the stream to reach its reply, and no further', async () => {
  const { session, answer, progress, finish } = await unread(8);
  assert.is(progress.received(), 3 * MIB);
  assert.is(await answer(session.getVariable('motd'), '"content":"reached"'), 'reached');
  finish();
  await quiet(progress.received);
  assert.is(progress.received(), 8 * MIB);
});

test("time with the socket paused counts against no call's deadline, and time after it does", async () => {
  const { session, clock, stream, progress } = await unread(19);
  let outcome = 'pending';
  const call = session.getVariable('motd', { timeout: 1_000 }).catch(({ code }) => (outcome = code));
  await progress.reached(17 * MIB);
  clock.increment(59_000);
  void readAll(stream).catch(() => {});
  await progress.reached(19 * MIB);
  await quiet();
  clock.increment(999);
  await quiet();
  assert.is(outcome, 'pending');
  clock.increment(1);
  assert.is(await call, 'timed_out');
});

test('a stream that blocks a call for a minute fails, and the call goes through', async () => {
  const { session, answer, server, clock, stream, progress } = await unread(19);
  const call = answer(session.getVariable('motd'), '"content":"reached"');
  await progress.reached(17 * MIB);
  await quiet(progress.received);
  assert.is(progress.received(), 17 * MIB);
  clock.increment(60_000);
  assert.is(await call, 'reached');
  await rejection(readAll(stream), { code: 'limit_exceeded', message: /held up other calls/ });
  assert.is((await server.next()).type, 9);
});

test('unread bytes from a broken link do not pause the next one', async () => {
  const reconnect = { minDelay: 1, maxDelay: 1 };
  const { session, server, clock, stream, answer } = await unread(8, { reconnect });
  await answer(session.getVariable('motd'), '"content":"read ahead"');
  server.behaviours = [acceptsLicenses];
  const lost = rejection(session.getVariable('motd', { timeout: 1 }));
  const down = nextEvent(session, 'reconnecting');
  (await server.next()).peer.tcp.resetAndDestroy();
  await down;
  clock.increment(10);
  await lost;

  const reconnected = nextEvent(session, 'reconnected');
  const initialize = await server.next();
  await stream.getReader().read();
  initializes.packet!(initialize, 'envelope');
  await reconnected;
});

test.run();
