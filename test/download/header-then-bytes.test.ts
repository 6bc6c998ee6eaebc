import * as assert from 'uvu/assert';
import { TestClock } from '../../src/testing/test-clock.js';
import { nextEvent, record, rejection, suiteOf } from '../support/harness.js';
import { scripted, type Received } from '../support/scripted-server.js';
import { TEXT, chunk, ending, header } from './scripted-files.js';
import { NAME, assertBytes, sha256, watchProgress } from './ways.js';

const test = suiteOf('header, then bytes');

async function requested() {
  const scene = await scripted('envelope', 'license');
  const progress = watchProgress();
  const file = scene.session.download(NAME, progress);
  return { ...scene, progress, file, request: await scene.server.next() };
}

test('the last header is not the end: its bytes still follow', async () => {
  const { session, answer, file, request, progress } = await requested();
  assert.is(request.text, `{"type":8,"payload":{"id":${request.id},"filename":"update.bin"}}`);
  chunk(request, 'abcde', '"file_size":8');
  header(request, 3, ending());
  assert.is(await answer(session.getVariable('motd'), '"content":"between"'), 'between');
  assert.is(progress.received(), 5);
  request.peer.socket.send(Buffer.from('fgh'));
  assertBytes(await file, TEXT);
});

test('a chunk_size of 0 is followed by no bytes, at the start, in the middle or at the end', async () => {
  const { file, request } = await requested();
  header(request, 0, '"file_size":8');
  chunk(request, 'abcd', '"status":0');
  header(request, 0);
  chunk(request, 'efgh');
  header(request, 0, ending());
  assertBytes(await file, TEXT);
});

test('empty chunks without end are a stall', async () => {
  const clock = new TestClock();
  const { session, server, answer } = await scripted('envelope', 'license', { clock });
  const failed = rejection(session.download(NAME, { timeout: 1_000 }), {
    code: 'timed_out',
    message: /no bytes/,
  });
  const request = await server.next();
  chunk(request, 'abc', '"file_size":8');
  for (let sent = 0; sent < 3; sent++) {
    header(request, 0);
    await answer(session.getVariable('motd'), '"content":"the header has been read"');
    clock.advance(400);
  }
  await failed;
});

test('an empty file is a single header', async () => {
  const { file, request } = await requested();
  header(request, 0, `"file_size":0,${ending('')}`);
  assertBytes(await file, '');
});

test('the size may be a string, and the checksum upper case and alone', async () => {
  const { file, request } = await requested();
  chunk(request, TEXT, `"file_size":"8","status":1,"file_checksum":"${sha256(TEXT).toUpperCase()}"`);
  assertBytes(await file, TEXT);
});

test('two streams interleave, with a panel event between a header and its bytes', async () => {
  const { session, server, file, request } = await requested();
  const events = record(session, 'panel');
  const other = session.download('other.bin');
  const second = await server.next();
  chunk(second, '12', '"file_size":4');
  header(request, 5, '"file_size":8');
  server.peer.event('"event_type":4');
  server.peer.socket.send(Buffer.from('abcde'));
  chunk(second, '34', ending('1234'));
  chunk(request, 'fgh', ending());
  assertBytes(await other, '1234');
  assertBytes(await file, TEXT);
  assert.is(events.length, 1);
});

type Script = (request: Received) => void;
const wrongSum = sha256('other');

const failures: [string, string, string, Record<string, unknown>][] = [
  ['a failure status with bytes', 'fg', '"status":6', { code: 'status', statusName: 'InternalServerError' }],
  ['a failure status without bytes', '', '"status":3', { code: 'status', status: 3 }],
  ['an unknown status', 'fgh', '"status":999', { code: 'unsupported', status: 999 }],
  ['an early end', 'f', ending(), { code: 'download_failed', message: /6 of 8 bytes/ }],
  ['a byte too many', 'fghi', ending(), { code: 'download_failed', message: /more than/ }],
  ['a wrong file_checksum', 'fgh', `"status":1,"file_checksum":"${wrongSum}"`, { code: 'checksum_mismatch' }],
  ['a wrong range_checksum', 'fgh', ending(TEXT, 'other'), { code: 'checksum_mismatch' }],
  ['a malformed checksum', 'fgh', '"status":1,"file_checksum":"abc"', { code: 'protocol_error' }],
  ['an empty checksum', 'fgh', '"status":1,"file_checksum":""', { message: /no checksum/ }],
];
for (const [what, bytes, fields, expected] of failures) {
  test(`${what} fails the download and keeps the session`, async () => {
    const { session, file, request } = await requested();
    chunk(request, 'abcde', '"file_size":8');
    chunk(request, bytes, fields);
    await rejection(file, expected);
    await session.ping();
  });
}

const refusals: [string, string, string][] = [
  ['no size', '', 'protocol_error'],
  ['a negative size', '"file_size":-1', 'protocol_error'],
  ['a size of 8 TiB', `"file_size":${2 ** 43}`, 'limit_exceeded'],
];
for (const [what, fields, code] of refusals) {
  test(`a first header with ${what} fails the download and stops the stream`, async () => {
    const { server, file, request } = await requested();
    chunk(request, 'abc', fields);
    await rejection(file, { code });
    assert.is((await server.next()).type, 9);
  });
}

const bytes = (request: Received, text: string) => request.peer.socket.send(Buffer.from(text));
const owing =
  (then: Script): Script =>
  (request) => {
    header(request, 5, '"file_size":8');
    then(request);
  };
const violations: Record<string, Script> = {
  'bytes that nobody announced': (request) => bytes(request, 'abc'),
  'an empty message that nobody announced': (request) => bytes(request, ''),
  'bytes after a chunk_size of 0'(request) {
    header(request, 0, '"file_size":8');
    bytes(request, '');
  },
  'too few bytes': owing((request) => bytes(request, 'abcd')),
  'too many bytes': owing((request) => bytes(request, 'abcdef')),
  'the same bytes twice': owing((request) => ['abcde', 'abcde'].forEach((text) => bytes(request, text))),
  'a second header while bytes are owed': owing((request) => header(request, 3)),
  'an empty header while bytes are owed': owing((request) => header(request, 0)),
  'a negative chunk_size': (request) => header(request, -1),
  'a fractional chunk_size': (request) => header(request, 1.5),
  'no chunk_size': (request) => request.reply('"binary_data":true'),
};
for (const [what, script] of Object.entries(violations)) {
  test(`the session ends with protocol_error on ${what}`, async () => {
    const { session, file, request } = await requested();
    const ended = nextEvent(session, 'shutdown');
    script(request);
    await rejection(file, { code: 'protocol_error' });
    assert.is((await ended).error?.code, 'protocol_error');
    assert.is(session.state, 'closed');
    await request.peer.closed;
  });
}

test('an abort rejects before the server answers, sends the stop, and drains the rest', async () => {
  const { session, server, answer } = await scripted('envelope', 'license');
  const errors = record(session, 'error');
  const controller = new AbortController();
  const { onProgress, reached, received } = watchProgress();
  const file = session.download(NAME, { signal: controller.signal, onProgress });
  const request = await server.next();
  chunk(request, 'abc', '"file_size":8');
  header(request, 2);
  await reached(3);
  controller.abort('enough');
  assert.is(await rejection(file), 'enough');

  const stop = await server.next();
  assert.is(stop.text, `{"type":9,"payload":{"id":${stop.id},"filename":"update.bin","issue_token":false}}`);
  bytes(request, 'de');
  stop.reply('"status":1');
  chunk(request, 'f');
  chunk(request, 'g', '"status":308');
  assert.is(await answer(session.getVariable('motd'), '"content":"alive"'), 'alive');
  assert.is(received(), 3);
  assert.equal(errors, []);
});

test('a stream that the server stops unasked is asked for again', async () => {
  const { server, file, request } = await requested();
  chunk(request, 'abc', '"file_size":8,"status":308');
  chunk(await server.next(), TEXT, `"file_size":8,${ending()}`);
  assertBytes(await file, TEXT);
});

test.run();
