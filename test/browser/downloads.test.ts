import { createHash } from 'node:crypto';
import * as assert from 'uvu/assert';
import { DIALECTS } from '../support/harness.js';
import {
  IDENTITY,
  LICENSE,
  acceptsLicenses,
  initializes,
  startScriptedServer,
} from '../support/scripted-server.js';
import { browserSuiteOf } from './browser-suite.js';
import { sessionPages } from './session-page.js';

const test = browserSuiteOf('downloads in Chromium');
const { openPage, withEmulator } = sessionPages(test);

const MIB = 2 ** 20;
const FILE = 'update.bin';
const digestOfDownload = (page) => page.evaluate(async (name) => sha256(await session.download(name)), FILE);

for (const dialect of DIALECTS) {
  test(`${dialect}: a file arrives whole, in memory and as a stream, with progress`, async () => {
    const { emulator, page } = await withEmulator({ dialect });
    const { checksum, size } = emulator.file(FILE);
    assert.is(await digestOfDownload(page), checksum);
    const streamed = await page.evaluate(async (name) => {
      let last;
      const stream = session.downloadStream(name, { onProgress: (progress) => (last = progress) });
      return [await sha256(await new Response(stream).arrayBuffer()), last.received, last.total];
    }, FILE);
    assert.equal(streamed, [checksum, size, size]);
  });

  test(`${dialect}: one wrong byte fails the download`, async () => {
    const { emulator, page } = await withEmulator({ dialect });
    emulator.faults.file({ corruptAt: 123_456 }, { times: Infinity });
    assert.is(await page.evaluate((name) => codeOf(session.download(name)), FILE), 'checksum_mismatch');
  });

  test(`${dialect}: a download that is cut halfway still ends whole`, async () => {
    const { emulator, page } = await withEmulator({ dialect });
    emulator.faults.file({ cutAt: 150_000 });
    assert.is(await digestOfDownload(page), emulator.file(FILE).checksum);
    assert.is(emulator.runCount('download'), 2);
  });
}

test('header, large chunk, header, tiny chunk, back to back, keep their order', async () => {
  const large = Buffer.alloc(8 * MIB, 'the large chunk');
  const tiny = Buffer.from('!');
  const checksum = createHash('sha256').update(large).update(tiny).digest('hex');
  const server = await startScriptedServer('envelope', initializes, acceptsLicenses);
  const page = await openPage({
    dialect: 'envelope',
    endpoint: server.endpoint,
    ...IDENTITY,
    license: LICENSE,
  });

  const digest = digestOfDownload(page);
  const { id, text, peer } = await server.next();
  assert.is(text, `{"type":8,"payload":{"id":${id},"filename":"update.bin"}}`);
  peer.tcp.cork();
  for (const frame of [
    `{"type":8,"payload":{"id":${id},"binary_data":true,"chunk_size":8388608,"file_size":8388609}}`,
    large,
    `{"type":8,"payload":{"id":${id},"binary_data":true,"chunk_size":1,"status":1,"file_checksum":"${checksum}","range_checksum":"${checksum}"}}`,
    tiny,
  ]) {
    peer.socket.send(frame);
  }
  peer.tcp.uncork();
  assert.is(await digest, checksum);
});

test('a stream that is not read fails at 64 MiB, since the socket cannot pause, and the session goes on', async () => {
  const files = { [FILE]: { size: 80 * MIB } };
  const { emulator, page } = await withEmulator({ dialect: 'envelope', files, chunkSize: MIB });
  // Waits short of the end, so that there is a transfer left to stop however fast it went.
  emulator.faults.file({ stallAt: 70 * MIB });
  const { code, message, received } = await page.evaluate(async (name) => {
    let received;
    const stream = session.downloadStream(name, { onProgress: (progress) => (received = progress.received) });
    const { code, message } = await stream.getReader().closed.catch((error) => error);
    return { code, message, received };
  }, FILE);
  assert.is(code, 'limit_exceeded');
  assert.match(message, /64 MiB/);
  assert.ok(received <= 65 * MIB, `it took in ${received} bytes`);
  await emulator.waitFor('stopTransfer');
  assert.is(await page.evaluate(() => session.getVariable('motd')), 'Hello from the emulator');
  assert.is(emulator.filter({ kind: 'handshake' }).length, 1);
});

test.run();
