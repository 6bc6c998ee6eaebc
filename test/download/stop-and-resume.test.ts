import { getEventListeners } from 'node:events';
import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { openSession, type CallOptions, type Dialect, type SessionOptions } from '../../src/index.js';
import { CLIENT_ID, DIALECTS, authorized, defer, rejection, suiteOf } from '../support/harness.js';
import { scripted } from '../support/scripted-server.js';
import { TEXT, chunk, ending, header } from './scripted-files.js';
import { EVERY_WAY, NAME, assertBytes, fetcher, quiet, readAll, watchProgress, type Way } from './ways.js';

const test = suiteOf('stopping and resuming');

const STOPPED = { code: 'download_failed', message: /stopDownload/ };

/** A download that was stopped after 100,000 bytes. */
async function stopped(dialect: Dialect, way: Way, fault = {}) {
  const scene = await authorized({ dialect });
  const fetch = fetcher(way);
  const progress = watchProgress();
  scene.emulator.faults.file({ stallAt: 100_000, ...fault });
  const failed = rejection(fetch(scene.session, progress), STOPPED);
  await progress.reached(100_000);
  const resume = await scene.session.stopDownload(NAME);
  await failed;
  return { ...scene, fetch, resume };
}

for (const { dialect, way } of EVERY_WAY) {
  const title = `${way}, ${dialect}:`;

  test(`${title} a token fetches only the rest, and works once`, async () => {
    const { session, emulator, fetch, resume } = await stopped(dialect, way);
    assert.equal(resume, { name: NAME, received: 100_000, total: 300_000 });
    const { onProgress, reports } = watchProgress();
    assertBytes(await fetch(session, { resume, onProgress }), emulator.file(NAME).bytes());
    assert.equal(reports[0], { received: 100_000, total: 300_000 });
    if (dialect === 'flat') assert.is(emulator.filter({ kind: 'file', range: 'bytes=100000-' }).length, 1);
    else assert.equal([emulator.runCount('download'), emulator.runCount('resumeTransfer')], [1, 1]);
    await rejection(fetch(session, { resume }), { code: 'invalid_argument', message: /unused token/ });
  });

  test(`${title} a token works in another session`, async () => {
    const { session, emulator, fetch, resume } = await stopped(dialect, way);
    await session.shutdown();
    const { apiKey, options, sample } = emulator;
    const next = await openSession({ ...options, apiKey, clientId: CLIENT_ID, license: sample.license });
    defer(() => next.shutdown());
    assertBytes(await fetch(next, { resume }), emulator.file(NAME).bytes());
  });

  test(`${title} a token works with a server of the other dialect`, async () => {
    const { fetch, resume } = await stopped(dialect, way);
    const { session, emulator } = await authorized({ dialect: dialect === 'flat' ? 'envelope' : 'flat' });
    assertBytes(await fetch(session, { resume }), emulator.file(NAME).bytes());
  });

  for (const [what, fault] of Object.entries({
    corrupt: { corruptAt: 7 },
    replaced: { replaceWith: { size: 300_000, seed: 5 } },
  })) {
    test(`${title} ${what} bytes from before the stop are caught`, async () => {
      const { session, emulator, fetch, resume } = await stopped(dialect, way, fault);
      if (way === 'downloadStream') await rejection(fetch(session, { resume }), { message: /discarded/ });
      else assertBytes(await fetch(session, { resume }), emulator.file(NAME).bytes());
    });
  }

  test(`${title} a stop in the tick of the call gives a token for the whole file`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const fetch = fetcher(way);
    const failed = rejection(fetch(session), STOPPED);
    const resume = await session.stopDownload(NAME);
    await failed;
    assert.equal(resume, { name: NAME, received: 0, total: null });
    assertBytes(await fetch(session, { resume }), emulator.file(NAME).bytes());
  });
}

for (const dialect of DIALECTS) {
  test(`${dialect}: chunks that were unread at a stop go to the stream that resumes, even after a refused try`, async () => {
    const { session, emulator } = await authorized({ dialect });
    emulator.faults.file({ stallAt: 200_000 });
    const progress = watchProgress();
    const reader = session.downloadStream(NAME, progress).getReader();
    const { value: first } = await reader.read();
    await progress.reached(200_000);
    const resume = await session.stopDownload(NAME);
    await rejection(reader.read(), STOPPED);
    await rejection(readAll(session.downloadStream(NAME, { resume, retries: -1 })), {
      code: 'invalid_argument',
    });
    assertBytes(
      await readAll(session.downloadStream(NAME, { resume }), [first!]),
      emulator.file(NAME).bytes(),
    );
  });

  test(`${dialect}: stopping a stream whose bytes have all arrived gives null, and it reads to its end`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const progress = watchProgress();
    const stream = session.downloadStream(NAME, progress);
    await progress.reached(300_000);
    await quiet();
    assert.is(await session.stopDownload(NAME), null);
    assertBytes(await readAll(stream), emulator.file(NAME).bytes());
    await rejection(session.stopDownload(NAME), { code: 'invalid_state', message: /No download/ });
  });
}

test('a token is refused for another file or another call, and stays good', async () => {
  const { session, emulator, fetch, resume } = await stopped('flat', 'download');
  await rejection(fetch(session, { resume }, 'other.bin'), { code: 'invalid_argument' });
  await rejection(fetcher('downloadStream')(session, { resume }), { code: 'invalid_argument' });
  await rejection(fetcher('downloadToFile')(session, { resume }), { code: 'invalid_argument' });
  assertBytes(await fetch(session, { resume }), emulator.file(NAME).bytes());
});

test('stopDownload will not choose between two downloads of a file', async () => {
  const { session } = await authorized();
  const both = Promise.all([session.download(NAME), session.download(NAME)]);
  await rejection(session.stopDownload(NAME), { code: 'invalid_state', message: /Several/ });
  await both;
});

test("a token is not taken for the place of an aborted twin's stream", async () => {
  const { session, emulator } = await authorized({ dialect: 'envelope' });
  emulator.faults.file({ stallAt: 200_000 });
  emulator.faults.file({ stallAt: 100_000 });
  const [twin, progress, controller] = [watchProgress(), watchProgress(), new AbortController()];
  const aborted = rejection(session.download(NAME, { ...twin, signal: controller.signal }));
  const fetch = fetcher('downloadStream');
  const failed = rejection(fetch(session, progress), STOPPED);
  await Promise.all([twin.reached(200_000), progress.reached(100_000)]);
  controller.abort();
  await aborted;
  await quiet();
  const resume = await session.stopDownload(NAME);
  await failed;
  assertBytes(await fetch(session, { resume }), emulator.file(NAME).bytes());
});

/** A scripted stream that has brought `abc`, with the stop request that it then got. */
async function stopping(options?: SessionOptions, stopOptions?: CallOptions) {
  const { session, server } = await scripted('envelope', 'license', options);
  const progress = watchProgress();
  const file = session.download(NAME, progress);
  file.catch(() => {});
  const request = await server.next();
  chunk(request, 'abc', '"file_size":8');
  await progress.reached(3);
  const token = session.stopDownload(NAME, stopOptions);
  const stop = await server.next();
  const grant = () => stop.reply('"status":1,"resume_token":"server-token"');
  async function resumed() {
    const rest = session.download(NAME, { resume: await token });
    return { rest, again: await server.next() };
  }
  return { session, server, file, request, token, stop, grant, resumed };
}

for (const order of ['before', 'after']) {
  test(`late chunks are kept when status 308 comes ${order} the stop's reply`, async () => {
    const { request, token, stop, grant, resumed } = await stopping();
    assert.is(stop.text, `{"type":9,"payload":{"id":${stop.id},"filename":"update.bin","issue_token":true}}`);
    if (order === 'after') grant();
    await quiet();
    chunk(request, 'd');
    chunk(request, 'e', '"status":308');
    await quiet();
    if (order === 'before') grant();
    assert.is((await token)?.received, 5);
    assert.not.match(inspect(await token, { showHidden: true }), 'server-token');

    const { rest, again } = await resumed();
    assert.is(again.text, `{"type":10,"payload":{"id":${again.id},"resume_token":"server-token"}}`);
    // The type of a resumed stream is unknown, and so is the size that it names.
    const [type, size] = order === 'before' ? [8, 3] : [10, 8];
    const fields = `"binary_data":true,"chunk_size":3,"file_size":${size},${ending(TEXT, 'fgh')}`;
    again.peer.socket.send(`{"type":${type},"payload":{"id":${again.id},${fields}}}`);
    again.peer.socket.send(Buffer.from('fgh'));
    assertBytes(await rest, TEXT);
  });
}

const letdowns: Record<string, [string, string]> = {
  'refuses the token': ['', '"status":300'],
  'sends a wrong range_checksum': ['defgh', ending(TEXT, 'other')],
  'sends too little': ['de', ending('abcde', 'de')],
};
for (const [what, [bytes, fields]] of Object.entries(letdowns)) {
  test(`the file is asked for from its start if the server ${what}`, async () => {
    const { server, request, grant, resumed } = await stopping();
    grant();
    header(request, 0, '"status":308');
    const { rest, again } = await resumed();
    chunk(again, bytes, fields);
    void server.next().then((anew) => anew.type === 8 && chunk(anew, TEXT, `"file_size":8,${ending()}`));
    assertBytes(await rest, TEXT);
  });
}

test('a stop that the server refuses still gives a token', async () => {
  const { stop, resumed } = await stopping();
  stop.reply('"status":6');
  const { rest, again } = await resumed();
  assert.is(again.type, 8);
  chunk(again, TEXT, `"file_size":8,${ending()}`);
  assertBytes(await rest, TEXT);
});

test('a download that ends before the stop reaches the server succeeds, and the token is null', async () => {
  const { file, request, stop, token } = await stopping();
  chunk(request, 'defgh', ending());
  stop.reply('"status":300');
  assert.is(await token, null);
  assertBytes(await file, TEXT);
});

for (const what of ['the stop', 'status 308']) {
  test(`the bytes in hand are not lost if the server never gets to ${what}`, async () => {
    const clock = new SimulatedClock();
    const { token, grant } = await stopping({ clock });
    if (what === 'status 308') grant();
    await quiet();
    clock.increment(15_000);
    assert.is((await token)?.received, 3);
  });

  test(`a stop's own timeout ends its wait for ${what}, with a token that works`, async () => {
    const clock = new SimulatedClock();
    const { signal } = new AbortController();
    const options = { signal, timeout: 1_000 };
    const { session, file, request, token, grant, resumed } = await stopping({ clock }, options);
    if (what === 'status 308') grant();
    clock.increment(999);
    chunk(request, 'd');
    await session.ping();
    clock.increment(1);
    assert.is((await token)?.received, 4);
    await rejection(file, STOPPED);
    assert.equal(getEventListeners(signal, 'abort'), []);

    const { rest, again } = await resumed();
    chunk(again, TEXT, `"file_size":8,${ending()}`);
    assertBytes(await rest, TEXT);
  });
}

test('an abort ends the wait for a stop but not the stop, whose token a second call can still get', async () => {
  const controller = new AbortController();
  const { session, file, request, token, grant } = await stopping({}, controller);
  controller.abort('enough');
  assert.is(await rejection(token), 'enough');
  const second = session.stopDownload(NAME);
  grant();
  header(request, 0, '"status":308');
  assert.is((await second)?.received, 3);
  await rejection(file, STOPPED);
});

test('a stop with bad options or an aborted signal stops nothing', async () => {
  const { session, emulator } = await authorized();
  const file = session.download(NAME);
  const [badTimeout, badSignal, aborted] = await Promise.all(
    [{ timeout: -1 }, { signal: {} as never }, { signal: AbortSignal.abort('before') }].map((options) =>
      rejection(session.stopDownload(NAME, options)),
    ),
  );
  assert.equal(
    [badTimeout.code, badSignal.code, aborted],
    ['invalid_argument', 'invalid_argument', 'before'],
  );
  assertBytes(await file, emulator.file(NAME).bytes());
});

test.run();
