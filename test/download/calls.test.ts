import * as assert from 'uvu/assert';
import { DIALECTS, authorized, initialized, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { EVERY_WAY, NAME, WAYS, assertBytes, fetcher, readAll, watchProgress } from './ways.js';

const test = suiteOf('the three download calls');

for (const { dialect, way } of EVERY_WAY) {
  const title = `${way}, ${dialect}:`;

  test(`${title} gives the bytes, with progress from nothing to all`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const { onProgress, reports } = watchProgress();
    assertBytes(await fetcher(way)(session, { onProgress }), emulator.file(NAME).bytes());
    assert.equal(reports[0], { received: 0, total: 300_000 });
    assert.equal(reports.at(-1), { received: 300_000, total: 300_000 });
    assert.ok(reports.length > 2);
    assert.ok(reports.slice(1).every(({ received }, index) => received > reports[index]!.received));
  });

  test(`${title} gives an empty file`, async () => {
    const { session } = await authorized({ dialect, files: { [NAME]: '' } });
    const { onProgress, reports } = watchProgress();
    assertBytes(await fetcher(way)(session, { onProgress }), '');
    assert.equal(reports, [{ received: 0, total: 0 }]);
  });

  test(`${title} needs authorization and a file that exists`, async () => {
    const { session, emulator } = await initialized({ dialect });
    const fetch = fetcher(way);
    await rejection(fetch(session), { code: 'invalid_state', message: /Authorize first/ });
    await session.authorizeByLicense(emulator.sample.license);
    await rejection(fetch(session, {}, 'missing.bin'), { code: 'status', statusName: 'FileNotFound' });
    assert.is(emulator.packets('download').length, 1);
  });

  test(`${title} fails on one wrong byte, or on too many`, async () => {
    const { session, emulator } = await authorized({ dialect });
    emulator.faults.file({ corruptAt: 299_999 });
    await rejection(fetcher(way)(session), { code: 'checksum_mismatch', retryable: true });
    emulator.faults.file({ longBy: 1 });
    await rejection(fetcher(way)(session), { code: 'download_failed', message: /more than the announced/ });
  });

  test(`${title} takes a file without a checksum only if allowed, and still checks one that comes`, async () => {
    const { session, emulator } = await authorized({ dialect });
    const fetch = fetcher(way);
    emulator.faults.file({ omitChecksum: true }, { times: 2 });
    await rejection(fetch(session), { code: 'download_failed', message: /allowUnverified/ });
    assertBytes(await fetch(session, { allowUnverified: true }), emulator.file(NAME).bytes());
    emulator.faults.file({ corruptAt: 0 });
    await rejection(fetch(session, { allowUnverified: true }), { code: 'checksum_mismatch' });
  });

  test(`${title} gets through a link that breaks twice`, async () => {
    const { session, emulator } = await authorized({ dialect });
    emulator.faults.file({ cutAt: 100_000 });
    emulator.faults.file({ cutAt: 200_000 });
    assertBytes(await fetcher(way)(session), emulator.file(NAME).bytes());
    assert.is(emulator.runCount('download'), 3);
  });

  test(`${title} gives up after its retries`, async () => {
    const { session, emulator } = await authorized({ dialect });
    emulator.faults.file({ cutAt: 0 }, { times: Infinity });
    await rejection(fetcher(way)(session, { retries: 1 }), { code: 'download_failed', retryable: true });
    assert.is(emulator.runCount('download'), 2);
  });

  test(`${title} the checksum covers the bytes from before a break`, async () => {
    const { session, emulator } = await authorized({ dialect });
    emulator.faults.file({ corruptAt: 5, cutAt: 200_000 });
    const outcome = fetcher(way)(session);
    if (way === 'downloadStream') await rejection(outcome, { code: 'checksum_mismatch' });
    else assertBytes(await outcome, emulator.file(NAME).bytes());
  });

  for (const size of [1_000, 300_000, 400_000]) {
    test(`${title} never mixes a file with the one of ${size} bytes that replaced it`, async () => {
      const { session, emulator } = await authorized({ dialect });
      emulator.faults.file({ cutAt: 200_000, replaceWith: { size, seed: 99 } });
      const outcome = fetcher(way)(session);
      if (way === 'downloadStream') await rejection(outcome, { message: /discarded/, retryable: true });
      else assertBytes(await outcome, emulator.file(NAME).bytes());
    });
  }

  test(`${title} runs several files at once, and one file twice`, async () => {
    const files = { 'one.bin': { size: 200_000, seed: 1 }, 'two.bin': { size: 150_001, seed: 2 } };
    const { session, emulator } = await authorized({ dialect, files, chunkSize: [9_000, 0, 1] });
    const names = ['one.bin', 'two.bin', 'one.bin'];
    const results = await Promise.all(names.map((name) => fetcher(way)(session, {}, name)));
    names.forEach((name, index) => assertBytes(results[index]!, emulator.file(name).bytes()));
  });
}

for (const dialect of DIALECTS) {
  test(`${dialect}: download refuses a file over the limit before allocating, and a stream takes it`, async () => {
    const { session, emulator } = await authorized({ dialect }, { limits: { maxDownloadBytes: 299_999 } });
    const { onProgress, reports } = watchProgress();
    const message = /300000 bytes.*maxDownloadBytes.*downloadStream\(\) or downloadToFile\(\)/;
    await rejection(session.download(NAME, { onProgress }), { code: 'limit_exceeded', message });
    assert.equal(reports, []);
    assert.equal(emulator.filter({ kind: 'file' }), []);
    assertBytes(await readAll(session.downloadStream(NAME)), emulator.file(NAME).bytes());
    emulator.panel.setFile(NAME, { size: 299_999 });
    assert.is((await session.download(NAME)).length, 299_999);
  });

  test(`${dialect}: a reader may transfer each chunk's buffer away`, async () => {
    const { session, emulator } = await authorized({
      dialect,
      files: { [NAME]: { size: 900 } },
      chunkSize: 100,
    });
    const moved: Uint8Array[] = [];
    for await (const chunk of session.downloadStream(NAME)) {
      assert.is(chunk.buffer.byteLength, chunk.length, 'the buffer holds other data too');
      moved.push(structuredClone(chunk, { transfer: [chunk.buffer as ArrayBuffer] }));
    }
    assertBytes(Buffer.concat(moved), emulator.file(NAME).bytes());
  });
}

test('what onProgress throws goes to the error event, and the download goes on', async () => {
  const { session, emulator } = await authorized();
  const cause = new Error('A faulty progress bar');
  const throws = () => {
    throw cause;
  };
  for (const onProgress of [throws, async () => throws()]) {
    const reported = nextEvent(session, 'error');
    assertBytes(await session.download(NAME, { onProgress }), emulator.file(NAME).bytes());
    assert.is((await reported).cause, cause);
  }
});

test('bad input is named, and nothing is sent', async () => {
  const { session, emulator } = await authorized();
  const bad = {
    onProgress: 1,
    retries: -1,
    allowUnverified: 'yes',
    timeout: NaN,
    signal: {},
    resume: 'token',
  };
  for (const fetch of WAYS.map(fetcher)) {
    for (const [key, value] of Object.entries(bad)) {
      await rejection(fetch(session, { [key]: value }), {
        code: 'invalid_argument',
        message: new RegExp(key),
      });
    }
    await rejection(fetch(session, {}, 7 as never), { code: 'invalid_argument', message: /file name/ });
  }
  assert.equal(emulator.packets('download'), []);
});

test.run();
