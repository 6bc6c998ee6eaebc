// What a file host may answer under RFC 9110, and what it answers by mistake.
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import * as assert from 'uvu/assert';
import { TestClock } from '../../src/testing/test-clock.js';
import { fixChance, rejection, suiteOf } from '../support/harness.js';
import { answers, scripted } from '../support/scripted-server.js';
import { startFileHost, type Answer } from './scripted-files.js';
import { NAME, WAYS, assertBytes, fetcher, quiet } from './ways.js';

const test = suiteOf("a file host's answers");

const FILE = Buffer.from(Array.from({ length: 1_000 }, (_, index) => index).join());
const SIZE = FILE.length;
const PAGE = '<h1>Try later</h1>';
const UNVERIFIED = { allowUnverified: true };

const sends =
  (status: number, body: Uint8Array | string, headers = {}): Answer =>
  (response) =>
    response.writeHead(status, { 'Content-Length': body.length, ...headers }).end(body);
const streams =
  (status: number, body: Uint8Array | string, headers = {}): Answer =>
  (response) =>
    response.writeHead(status, headers).end(body);
const breaksAt =
  (offset: number, file = FILE, headers = {}): Answer =>
  (response) =>
    response
      .writeHead(200, { 'Content-Length': file.length, ...headers })
      .write(file.subarray(0, offset), () => response.socket!.end());
const behaves =
  (file = FILE, headers = {}, most = Infinity): Answer =>
  (response, request) => {
    const start = Number(/\d+/.exec(request.headers.range ?? '')?.[0] ?? 0);
    if (!request.headers.range) return sends(200, file, headers)(response, request);
    const part = file.subarray(start, start + most);
    const range = `bytes ${start}-${start + part.length - 1}/${file.length}`;
    sends(206, part, { ...headers, 'Content-Range': range })(response, request);
  };

async function hosted(script: Answer[], { file = FILE, hasChecksum = true, clock = undefined } = {}) {
  const host = await startFileHost(...script);
  const unsummed = answers(
    { flat: 7 },
    `"status":1,"presigned_url":"${host.url()}","file_size":${file.length}`,
  );
  return {
    host,
    ...(await scripted('flat', 'license', { clock }, hasChecksum ? host.signs(file) : unsummed)),
  };
}

const rest = FILE.subarray(100);
const wrong = Buffer.alloc(SIZE - 100, '!');
const mistakes: Record<string, Answer[]> = {
  'a complete error page': [sends(200, PAGE)],
  'an error page in mid-file': [breaksAt(100), sends(200, PAGE.repeat(10))],
  'a range of a file of another size': [
    breaksAt(100),
    sends(206, wrong, { 'Content-Range': `bytes 100-${SIZE - 1}/${SIZE + 1}` }),
  ],
  'a range of another length than it says': [
    breaksAt(100),
    sends(206, PAGE, { 'Content-Range': `bytes 100-${SIZE - 1}/${SIZE}` }),
  ],
  'a range in another unit': [breaksAt(100), sends(206, wrong, { 'Content-Range': 'items 0-1/2' })],
  'a multipart range': [breaksAt(100), streams(206, PAGE, { 'Content-Type': 'multipart/byteranges' })],
  'a range with status 200': [
    breaksAt(100),
    streams(200, rest, { 'Content-Range': `bytes 100-${SIZE - 1}/${SIZE}` }),
  ],
  'a range of the compressed file': [
    breaksAt(100),
    sends(206, PAGE, { 'Content-Encoding': 'gzip', 'Content-Range': 'bytes 100-117/118' }),
  ],
  'no content': [streams(204, '')],
};
for (const [what, script] of Object.entries(mistakes)) {
  test(`${what} is never kept, with or without a checksum`, async () => {
    for (const way of WAYS) {
      for (const hasChecksum of [true, false]) {
        const { session } = await hosted([...script, behaves()], { hasChecksum });
        assertBytes(await fetcher(way)(session, UNVERIFIED), FILE);
      }
    }
  });
}

const pageThenCut: Answer = (response) => response.write(PAGE, () => response.socket!.end());
const pageUntilClose: Answer = (_, { socket }) => socket.end(`HTTP/1.0 200 OK\r\n\r\n${PAGE}`);
test('an error page of no stated length is taken back, and fails a stream that has read it', async () => {
  for (const page of [streams(200, PAGE), pageThenCut, pageUntilClose]) {
    for (const way of WAYS) {
      const { session } = await hosted([page, behaves()], { hasChecksum: false });
      const file = fetcher(way)(session, UNVERIFIED);
      if (way === 'downloadStream') await rejection(file, { code: 'download_failed' });
      else assertBytes(await file, FILE);
    }
  }
});

test('a file replaced by one of the same size is told by its ETag or its date', async () => {
  const next = Buffer.from(FILE).reverse();
  for (const name of ['ETag', 'Last-Modified']) {
    const script = [breaksAt(100, FILE, { [name]: '"1"' }), behaves(next, { [name]: '"2"' })];
    const { session } = await hosted(script, { hasChecksum: false });
    assertBytes(await session.download(NAME, UNVERIFIED), next);
  }
});

test('a host that sends short ranges is asked for the rest, at the cost of no retry', async () => {
  const { session, host } = await hosted([breaksAt(100), behaves(FILE, {}, 1_000)]);
  assertBytes(await session.download(NAME, { retries: 1 }), FILE);
  assert.equal(host.ranges(), [undefined, 'bytes=100-', 'bytes=1100-', 'bytes=2100-', 'bytes=3100-']);
});

test('interim answers, status 203 and very long headers are taken', async () => {
  const { session } = await hosted([
    (response, request) => {
      response.writeProcessing();
      response.writeEarlyHints({ link: '</a>; rel=preload' });
      sends(203, FILE, { 'Set-Cookie': 'x'.repeat(40_000) })(response, request);
    },
  ]);
  assertBytes(await session.download(NAME, { retries: 0 }), FILE);
});

test('a file that is compressed though nobody asked is unpacked, in one GET', async () => {
  for (const [coding, packed] of [
    ['gzip', gzipSync(FILE)],
    ['X-GZIP', gzipSync(FILE)],
    ['deflate', deflateSync(FILE)],
    ['deflate', deflateRawSync(FILE)],
    ['br', brotliCompressSync(FILE)],
    ['gzip, br', brotliCompressSync(gzipSync(FILE))],
    ['aws-chunked', FILE],
  ] as const) {
    for (const answer of [sends, streams]) {
      const { session } = await hosted([answer(200, packed, { 'Content-Encoding': coding })]);
      assertBytes(await session.download(NAME, { retries: 0 }), FILE);
    }
  }
});

test('an archive that is stored with Content-Encoding: gzip stays packed, and resumes', async () => {
  const file = gzipSync(FILE);
  const label = { 'Content-Encoding': 'gzip' };
  const inPieces = [breaksAt(100, file, label), behaves(file, label)];
  for (const script of [[sends(200, file, label)], [streams(200, file, label)], inPieces]) {
    const { session, host } = await hosted(script, { file });
    assertBytes(await session.download(NAME), file);
    assert.is(host.requests.length, script.length);
  }
});

test('an encoding that cannot be undone is named', async () => {
  for (const [coding, retryable] of [
    ['compress', false],
    ['gzip', true],
  ] as const) {
    const { session, host } = await hosted([sends(200, PAGE, { 'Content-Encoding': coding })]);
    const message = new RegExp(`Content-Encoding.*${coding}`);
    await rejection(session.download(NAME, { retries: 1 }), { code: 'download_failed', message, retryable });
    assert.is(host.requests.length, retryable ? 2 : 1);
  }
});

test('a body that unpacks to far more than the file is dropped at the size of the file', async () => {
  const { session } = await hosted([
    sends(200, gzipSync(Buffer.alloc(2 ** 24)), { 'Content-Encoding': 'gzip' }),
  ]);
  await rejection(session.download(NAME), { message: /more than the announced.*Content-Encoding: gzip/ });
});

for (const [status, headers] of [
  [503, { 'Retry-After': '5' }],
  [429, { Date: 'Sun, 06 Nov 1994 08:49:37 GMT', 'Retry-After': 'Sun, 06 Nov 1994 08:49:42 GMT' }],
] as const) {
  test(`HTTP ${status} with Retry-After: ${headers['Retry-After']} is waited for`, async () => {
    fixChance(0);
    const clock = new TestClock();
    const { session, host } = await hosted([sends(status, PAGE, headers), behaves()], { clock });
    const file = session.download(NAME);
    while (host.requests.length === 0) await quiet();
    await host.allClosed();
    await quiet();
    clock.advance(4_999);
    await quiet();
    assert.is(host.requests.length, 1);
    clock.advance(1);
    assertBytes(await file, FILE);
  });
}

test('a wait of more than five minutes is left to the caller', async () => {
  const { session, host } = await hosted([sends(503, PAGE, { 'Retry-After': '3600' })]);
  await rejection(session.download(NAME), {
    code: 'download_failed',
    retryable: true,
    retryAfter: 3_600_000,
  });
  assert.is(host.requests.length, 1);
});

test('a refusal that a fresh URL does not cure is final, and an outage is not', async () => {
  for (const status of [403, 404, 501, 408, 429, 500, 503]) {
    const { session } = await hosted([sends(status, PAGE)]);
    const message = new RegExp(`file host answered HTTP ${status}`);
    await rejection(session.download(NAME, { retries: 1 }), {
      message,
      retryable: ![403, 404, 501].includes(status),
    });
  }
});

test.run();
