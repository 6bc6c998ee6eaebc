import { getEventListeners } from 'node:events';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import type { Dialect, DownloadOptions, SessionOptions } from '../../src/index.js';
import { DIALECTS, authorized, defer, rejection, suiteOf } from '../support/harness.js';
import { scripted } from '../support/scripted-server.js';
import { TEXT, chunk, ending, startFileHost } from './scripted-files.js';
import {
  EVERY_WAY,
  NAME,
  WAYS,
  assertBytes,
  fetcher,
  quiet,
  readAll,
  watchProgress,
  type Way,
} from './ways.js';

const test = suiteOf('downloads that end early');

/** A download that has brought `abc`, from a server that sends the rest only when told to. */
async function underWay(
  dialect: Dialect,
  way: Way,
  options: DownloadOptions = {},
  client: SessionOptions = {},
) {
  let send!: (bytes: string, isLast?: boolean) => void;
  const host = await startFileHost((response) => {
    send = (bytes, isLast) => (isLast ? response.end(bytes) : response.write(bytes));
    send('abc');
  });
  const scene = await scripted(dialect, 'license', client, host.signs());
  const progress = watchProgress();
  const file = fetcher(way)(scene.session, { ...progress, ...options });
  file.catch(() => {});
  if (dialect === 'envelope') {
    const request = await scene.server.next();
    send = (bytes, isLast) => chunk(request, bytes, isLast ? ending() : '');
    chunk(request, 'abc', '"file_size":8');
  }
  await progress.reached(3);
  /** Resolves once the sender has been told to stop. */
  async function toldToStop() {
    if (dialect === 'flat') await host.allClosed();
    else assert.is((await scene.server.next()).type, 9);
  }
  return { ...scene, host, file, progress, send, toldToStop };
}

for (const { dialect, way } of EVERY_WAY) {
  const title = `${way}, ${dialect}:`;

  test(`${title} an abort rejects with its reason and stops the sender`, async () => {
    const controller = new AbortController();
    const { session, file, toldToStop } = await underWay(dialect, way, { signal: controller.signal });
    controller.abort('enough');
    assert.is(await rejection(file), 'enough');
    await toldToStop();
    await session.ping();
  });

  test(`${title} an abort works before the call, in its tick, and inside onProgress`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const fetch = fetcher(way);
    assert.is(await rejection(fetch(session, { signal: AbortSignal.abort('before') })), 'before');
    const early = new AbortController();
    const file = fetch(session, early);
    early.abort('early');
    assert.is(await rejection(file), 'early');
    assert.equal(emulator.packets('download'), []);

    for (const at of [0, 1, 300_000]) {
      const late = new AbortController();
      const onProgress = ({ received }: { received: number }) => received >= at && late.abort(at + 1);
      assert.is(await rejection(fetch(session, { signal: late.signal, onProgress })), at + 1);
    }
    const { signal } = new AbortController();
    assertBytes(await fetch(session, { signal }), emulator.file(NAME).bytes());
    assert.equal(getEventListeners(signal, 'abort'), []);
  });

  test(`${title} the timeout bounds a stall, not the transfer`, async () => {
    const clock = new SimulatedClock();
    const { file, send, progress, toldToStop } = await underWay(dialect, way, { timeout: 1_000 }, { clock });
    for (const [index, byte] of [...'defg'].entries()) {
      clock.increment(999);
      send(byte);
      await Promise.race([progress.reached(4 + index), file]);
    }
    clock.increment(1_000);
    await rejection(file, { code: 'timed_out', retryable: true });
    await toldToStop();
  });

  test(`${title} a timeout of 0 waits for ever`, async () => {
    const clock = new SimulatedClock();
    const { file, send } = await underWay(dialect, way, { timeout: 0 }, { clock });
    clock.increment(86_400_000);
    send('defgh', true);
    assertBytes(await file, TEXT);
  });

  type Scene = Awaited<ReturnType<typeof underWay>>;
  const endings: Record<string, (scene: Scene) => unknown> = {
    closed: ({ server }) => server.peer.socket.close(1000),
    connection_lost: ({ server }) => server.peer.tcp.resetAndDestroy(),
    shutdown: ({ session }) => session.shutdown(),
  };
  for (const [code, end] of Object.entries(endings)) {
    test(`${title} calls and downloads all reject with ${code}, and none is left unhandled`, async () => {
      const unhandled: unknown[] = [];
      const note = (error: unknown) => unhandled.push(error);
      process.on('unhandledRejection', note);
      defer(() => process.off('unhandledRejection', note));
      // On a clock that stands still, no timeout can be what rejects them.
      const scene = await underWay(dialect, way, {}, { clock: new SimulatedClock() });
      const { session, server, host, file } = scene;
      server.behaviours = [];
      const open = [file, session.getVariable('motd'), fetcher(way)(session, {}, 'unanswered.bin')];
      session.downloadStream('unread.bin');
      const failed = Promise.all(open.map((call) => rejection(call, { code })));
      await server.until(() => server.unhandled.length === 3);
      await end(scene);
      await failed;
      await host.allClosed();
      await server.until(() => server.openLinks === 0);
      await quiet();
      assert.equal(unhandled, []);
    });
  }
}

for (const dialect of DIALECTS) {
  test(`${dialect}: leaving a stream's loop stops the transfer`, async () => {
    const { session, emulator } = await authorized({ dialect });
    emulator.faults.file({ stallAt: 100_000 });
    for await (const bytes of session.downloadStream(NAME)) if (bytes.length > 0) break;
    if (dialect === 'envelope') await emulator.waitFor('stopTransfer');
    await quiet();
    await rejection(session.stopDownload(NAME), { code: 'invalid_state' });
    assertBytes(await session.download(NAME), emulator.file(NAME).bytes());
  });

  test(`${dialect}: a stream that is cancelled at once asks for nothing`, async () => {
    const { session, emulator } = await authorized({ dialect });
    await session.downloadStream(NAME).cancel();
    await quiet();
    await session.ping();
    assert.equal(emulator.packets('download'), []);
  });

  test(`${dialect}: a stream whose bytes have all arrived outlives the session, but not an abort`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const [first, second, controller] = [watchProgress(), watchProgress(), new AbortController()];
    const kept = session.downloadStream(NAME, first);
    const aborted = session.downloadStream(NAME, { ...second, signal: controller.signal });
    await Promise.all([first.reached(300_000), second.reached(300_000)]);
    await quiet();
    controller.abort('enough');
    await session.shutdown();
    assert.is(await rejection(readAll(aborted)), 'enough');
    assertBytes(await readAll(kept), emulator.file(NAME).bytes());
  });
}

test('aborting one of two downloads of a file leaves the other running', async () => {
  const { session, emulator } = await authorized({ dialect: 'envelope' });
  const lift = emulator.faults.file({ stallAt: 100_000 }, { times: 2 });
  const [progress, controller] = [watchProgress(), new AbortController()];
  const aborted = rejection(session.download(NAME, controller));
  const kept = session.download(NAME, { ...progress, retries: 0 });
  await progress.reached(100_000);
  controller.abort();
  await aborted;
  await session.ping();
  lift();
  assertBytes(await kept, emulator.file(NAME).bytes());
});

test('a flat transfer goes on while the socket is being resumed', async () => {
  const { session, emulator } = await authorized();
  const lift = emulator.faults.file({ stallAt: 100_000 });
  const progress = watchProgress();
  const file = session.download(NAME, progress);
  await progress.reached(100_000);
  emulator.faults.refuseHandshakes(503);
  emulator.faults.drop();
  await emulator.next({ kind: 'handshake' });
  lift();
  assertBytes(await file, emulator.file(NAME).bytes());
});

test('a file host that never answers is a stall', async () => {
  const clock = new SimulatedClock();
  const host = await startFileHost(() => clock.increment(15_000));
  const { session } = await scripted('flat', 'license', { clock }, host.signs());
  for (const fetch of WAYS.map(fetcher)) await rejection(fetch(session), { code: 'timed_out' });
  await host.allClosed();
});

test.run();
