import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { SimulatedClock } from 'xstate';
import { downloadToFile } from '../../src/node/index.js';
import { createCertificate } from '../support/certificates.js';
import { authorized, defer, fixChance, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';
import { answers, offersResumption, scripted } from '../support/scripted-server.js';
import { SIGNATURE, TEXT, presigned, startFileHost, type Answer } from './scripted-files.js';
import { MIB, NAME, assertBytes, fetcher, quiet, sha256, temporaryFolder, watchProgress } from './ways.js';

const test = suiteOf('presigned URLs');

const whole: Answer = (response) => response.end(TEXT);
const firstThree: Answer = (response) =>
  response.writeHead(200, { 'Content-Length': 8 }).write('abc', () => response.socket!.end());
const refuses =
  (status: number): Answer =>
  (response) =>
    response.writeHead(status).end('No.');
const redirects =
  (location: string, status = 302): Answer =>
  (response) =>
    response.writeHead(status, { location }).end();
const from =
  (start: number): Answer =>
  (response) =>
    response.writeHead(206, { 'Content-Range': `bytes ${start}-7/8` }).end(TEXT.slice(start));

async function hosted(...script: Answer[]) {
  const host = await startFileHost(...script);
  const inspected: unknown[] = [];
  const options = { inspect: (event) => inspected.push(event.event, event.snapshot?.context) };
  return { host, inspected, ...(await scripted('flat', 'license', options, offersResumption, host.signs())) };
}

test('the file host gets no credential and no Resume-Id', async () => {
  const { session, server, host } = await hosted(whole);
  assertBytes(await session.download(NAME), TEXT);
  assert.match(server.frames.at(-1)!, /^\{"type":7,"id":\d+,"filename":"update.bin","resume_at":0\}$/);
  assert.is(host.requests[0]!.url, `/secret-path/1?sig=${SIGNATURE}`);
  assert.equal(Object.keys(host.requests[0]!.headers).sort(), [
    'accept-encoding',
    'connection',
    'host',
    'user-agent',
  ]);
  await host.allClosed();
});

const continuations: Record<string, Answer> = {
  'honours Range': from(3),
  'ignores Range': whole,
  'starts earlier than asked': from(1),
  'sends no Content-Range': (response) => response.writeHead(206).end('defgh'),
};
for (const [what, answer] of Object.entries(continuations)) {
  test(`a short body goes on at a fresh URL, with a host that ${what}`, async () => {
    const { session, server, host } = await hosted(firstThree, answer);
    assertBytes(await fetcher('downloadStream')(session), TEXT);
    assert.match(server.frames.at(-1)!, '"resume_at":3}');
    assert.equal(host.ranges(), [undefined, 'bytes=3-']);
    assert.match(host.requests[1]!.url!, '/secret-path/2?');
  });
}

test('redirects are followed to another host, with the range and without the signed URL', async () => {
  const mirror = await startFileHost(redirects('/moved', 308), from(3));
  const { session } = await hosted(firstThree, redirects(`${mirror.origin}/file`, 307));
  assertBytes(await session.download(NAME), TEXT);
  assert.equal(mirror.ranges(), ['bytes=3-', 'bytes=3-']);
  assert.not.match(JSON.stringify(mirror.requests.map(({ headers }) => headers)), SIGNATURE);
});

test('an expired URL is replaced', async () => {
  const { session, host } = await hosted(refuses(403), whole);
  assertBytes(await session.download(NAME), TEXT);
  assert.equal(host.ranges(), [undefined, undefined]);
});

test('a host that refuses the range is asked for the whole file', async () => {
  const { session, host } = await hosted(firstThree, (response, request) =>
    (request.headers.range ? refuses(416) : whole)(response, request),
  );
  assertBytes(await session.download(NAME, { retries: 1 }), TEXT);
  assert.equal(host.ranges(), [undefined, 'bytes=3-', undefined]);
});

test('a host that sends every byte and never ends its answer has delivered the file', async () => {
  const clock = new SimulatedClock();
  const host = await startFileHost((response) => response.write(TEXT));
  const { session } = await scripted('flat', 'license', { clock }, host.signs());
  const { onProgress, reached } = watchProgress();
  const file = session.download(NAME, { onProgress, timeout: 1_000 });
  await reached(TEXT.length);
  clock.increment(1_000);
  assertBytes(await file, TEXT);
  await host.allClosed();
});

const failures: [string, Answer, RegExp][] = [
  ['a refusal', refuses(403), /HTTP 403/],
  ['a refusal that quotes the URL', (response, { url }) => response.writeHead(500, url).end(url), /HTTP 500/],
  ['a dropped link', (response) => response.destroy(), /link to the file host broke/],
  ['an answer that is not HTTP', (_, { socket, url }) => socket.end(`${url}\r\n\r\n`), /broke/],
  ['a redirect loop', (response, request) => redirects(request.url!)(response, request), /redirected more/],
  ['a redirect to no URL', redirects(`http://[?sig=${SIGNATURE}`), /broke/],
  ['a range that leaves a gap', from(4), /another range/],
  ['a short body', (response) => response.end('abc'), /3 of 8 bytes/],
  ['an overlong body', (response) => response.end(`${TEXT}i`), /more than the announced 8/],
];
for (const [what, answer, message] of failures) {
  test(`${what} fails without showing the URL, and leaves no link open`, async () => {
    const { session, host, inspected } = await hosted(answer);
    const error = await rejection(session.download(NAME, { retries: 1 }), {
      code: 'download_failed',
      message,
    });
    assert.not.match(inspect(error, { depth: 9, showHidden: true }), /secret-path|signature-marker/);
    assert.not.match(inspect(inspected, { depth: 5, maxArrayLength: null }), /secret-path|signature-marker/);
    await host.allClosed();
  });
}

test('a reply that is no use is a protocol_error that does not quote it', async () => {
  const { session, answer } = await scripted('flat', 'license');
  const good = presigned(`http://127.0.0.1:1/?sig=${SIGNATURE}`);
  const replies = {
    presigned_url: presigned(`file:///nowhere?sig=${SIGNATURE}`),
    file_size: good.replace('"file_size":8', '"file_size":-8'),
    file_checksum: good.replace(sha256(TEXT), 'abc'),
  };
  for (const [field, fields] of Object.entries(replies)) {
    const expected = { code: 'protocol_error', message: new RegExp(field) };
    assert.not.match(inspect(await rejection(answer(session.download(NAME), fields), expected)), SIGNATURE);
  }
});

test('retries wait longer each time, and end after five', async () => {
  fixChance(0);
  const clock = new SimulatedClock();
  const host = await startFileHost(refuses(503));
  const { session } = await scripted('flat', 'license', { clock }, host.signs());
  const failed = rejection(session.download(NAME), { code: 'download_failed', retryable: true });
  for (const [index, delay] of [250, 500, 1_000, 2_000].entries()) {
    while (host.requests.length < index + 2) await quiet();
    await host.allClosed();
    await quiet();
    clock.increment(delay - 1);
    await quiet();
    assert.is(host.requests.length, index + 2);
    clock.increment(1);
  }
  await failed;
  assert.is(host.requests.length, 6);
});

test('a transfer that brings 1 MiB earns its retries back', async () => {
  const file = Buffer.alloc(4 * MIB, 'pattern');
  const host = await startFileHost((response) => {
    const start = (host.requests.length - 1) * MIB;
    response.writeHead(206).end(file.subarray(start, start + MIB));
  });
  const { session } = await scripted('flat', 'license', {}, host.signs(file));
  assertBytes(await session.download(NAME, { retries: 1 }), file);
});

test('status 303 for a file that is not empty is no success', async () => {
  const metadata = answers(
    { flat: 9 },
    `"status":1,"checksum":"${sha256(TEXT)}","size":8,"transfer_count":0`,
  );
  const { session } = await scripted('flat', 'license', {}, answers({ flat: 7 }, '"status":303'), metadata);
  await rejection(session.download(NAME, { retries: 1 }), { code: 'download_failed', message: /0 of 8/ });
});

test("a malformed checksum in the metadata never becomes part of a file's path", async () => {
  const metadata = answers({ flat: 9 }, '"status":1,"checksum":"/../text","size":0,"transfer_count":0');
  const { session } = await scripted('flat', 'license', {}, answers({ flat: 7 }, '"status":303'), metadata);
  const folder = temporaryFolder();
  await rejection(downloadToFile(session, NAME, join(folder, NAME)), { code: 'protocol_error' });
  assert.equal(readdirSync(folder), []);
});

test('the one-binary-frame revision is stopped and unsupported, and the session stays', async () => {
  const { session, server, answer } = await scripted('flat', 'license');
  const file = session.download(NAME);
  const request = await server.next();
  const frame = Buffer.from(`{"id":${request.id},"status":0}abc`);
  request.peer.socket.send(frame);
  await rejection(file, { code: 'unsupported', message: /binary frames/ });
  const stop = await server.next();
  assert.is(stop.text, `{"type":8,"id":${stop.id},"filename":"update.bin"}`);
  request.peer.socket.send(frame);
  stop.reply('"status":1');
  assert.is(await answer(session.getVariable('motd'), '"status":1,"content":"alive"'), 'alive');
  assert.equal(server.unhandled, []);
});

test('binary frames that answer an aborted request are stopped too', async () => {
  const { session, server } = await scripted('flat', 'license');
  const controller = new AbortController();
  const file = session.download(NAME, controller);
  const request = await server.next();
  controller.abort();
  await rejection(file, { name: 'AbortError' });
  request.peer.socket.send(Buffer.from('abc'));
  assert.is((await server.next()).type, 8);
  assert.is(session.state, 'authorized');
});

test('a binary frame after the URL has come is a violation', async () => {
  const { session, server } = await hosted(whole);
  await session.download(NAME);
  const ended = nextEvent(session, 'shutdown');
  server.peer.socket.send(Buffer.from('abc'));
  assert.is((await ended).error?.code, 'protocol_error');
});

test('the GET goes through the proxy and trusts the configured authority', async () => {
  const { key, cert, pin } = createCertificate();
  const proxy = await startProxy();
  defer(() => proxy.close());
  const options = { proxy: proxy.url, tls: { ca: cert, pins: [pin] } };
  const { session, emulator } = await authorized({ tls: { key, cert } }, options);
  const before = proxy.tunnels.length;
  assertBytes(await session.download(NAME), emulator.file(NAME).bytes());
  assert.is(proxy.tunnels.length, before + 1);
});

test('a file host with an unknown certificate is not tried again', async () => {
  const { key, cert } = createCertificate();
  const { emulator } = await authorized({ tls: { key, cert } }, { tls: { ca: cert } });
  const signs = answers({ flat: 7 }, presigned(`https://127.0.0.1:${emulator.port}/?sig=${SIGNATURE}`));
  const { session } = await scripted('flat', 'license', {}, signs);
  const error = await rejection(session.download(NAME), { message: /not trusted/, retryable: false });
  assert.not.match(inspect(error, { depth: 9 }), SIGNATURE);
});

test.run();
