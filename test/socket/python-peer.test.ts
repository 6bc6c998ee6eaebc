import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { connectSocket } from '../../src/socket/index.js';
import { createCertificate } from '../support/certificates.js';
import { failureOf } from '../transport/peers.js';
import { reportMissing } from '../support/requirement.js';

const test = suite('against python3-websockets');
const python = ['python3', '/usr/bin/python3'].find(
  (command) => spawnSync(command, ['-c', 'import websockets.legacy.server']).status === 0,
);
const { key, cert, pin } = createCertificate();
const bytes = (text: string) => new TextEncoder().encode(text);
let peer, lines, plain, secure;
const nextLine = async () => (await lines.next()).value;

test.before(async () => {
  const folder = mkdtempSync(join(tmpdir(), 'blazeauth-peer-'));
  writeFileSync(join(folder, 'peer.pem'), key + cert);
  const script = fileURLToPath(new URL('peer.py', import.meta.url));
  peer = spawn(python!, [script, join(folder, 'peer.pem')], { stdio: ['pipe', 'pipe', 'inherit'] });
  lines = createInterface(peer.stdout)[Symbol.asyncIterator]();
  const ports = (await nextLine()).split(' ');
  [plain, secure] = [`ws://127.0.0.1:${ports[0]}`, `wss://127.0.0.1:${ports[1]}`];
  rmSync(folder, { recursive: true });
});

test.after(async () => {
  peer.kill();
  await once(peer, 'exit');
});

test('messages of every length encoding come back in the order sent', async () => {
  const socket = await connectSocket(`${plain}/echo`);
  assert.is(socket.headers['x-peer'], 'python');
  const sent = [0, 125, 126, 65_535, 65_536, 1 << 20].flatMap((size) => [
    'é'.repeat(size),
    randomBytes(size),
  ]);
  const sending = sent.map((data) =>
    typeof data === 'string' ? socket.sendText(data) : socket.sendBinary(data),
  );
  for (const expected of sent) {
    const { kind, data } = await socket.read();
    assert.is(kind, typeof expected === 'string' ? 'text' : 'binary');
    assert.ok(Buffer.from(data).equals(Buffer.from(expected)));
  }
  await Promise.all([...sending, socket.close()]);
});

test('fragments are joined, and control frames between them are served', async () => {
  const messages = [];
  for await (const message of await connectSocket(`${plain}/fragments`)) messages.push(message);
  assert.equal(messages, [
    { kind: 'pong', data: bytes('unasked') },
    { kind: 'text', data: '5 €' },
    { kind: 'binary', data: Uint8Array.of(1, 2, 3) },
    { kind: 'close', data: '', code: 1000, reason: '' },
  ]);
});

test('a ping is answered with its payload, and a pong with nothing', async () => {
  const socket = await connectSocket(`${plain}/echo`);
  await Promise.all([socket.pong('unasked'), socket.ping(), socket.ping('x'.repeat(125))]);
  assert.equal(await socket.read(), { kind: 'pong', data: bytes('') });
  assert.equal(await socket.read(), { kind: 'pong', data: bytes('x'.repeat(125)) });
  await socket.close();
});

test('invalid UTF-8 is a protocol error, and the server is told 1007', async () => {
  const socket = await connectSocket(`${plain}/invalid-utf8/report`);
  assert.equal([(await failureOf(socket.read())).code, socket.state], ['protocol_error', 'closed']);
  assert.is(await nextLine(), '1007 ');
});

test('close codes and reasons travel both ways', async () => {
  for (const code of [1000, 1001, 1011, 3000, 4999]) {
    const closed = await connectSocket(`${plain}/close/${code}`);
    assert.equal(await closed.read(), { kind: 'close', data: 'adiós', code, reason: 'adiós' });
    await (await connectSocket(`${plain}/echo/report`)).close(code, 'done');
    assert.is(await nextLine(), `${code} done`);
  }
});

test('forceClose sends no close frame', async () => {
  (await connectSocket(`${plain}/echo/report`)).forceClose();
  assert.is(await nextLine(), '1006 ');
});

test('TLS works with a trusted, pinned certificate and not without', async () => {
  const refusal = await failureOf(connectSocket(`${secure}/echo`));
  assert.equal([refusal.code, refusal.retryable], ['connection_lost', false]);
  const socket = await connectSocket(`${secure}/echo/report`, { tls: { ca: cert, pins: [pin] } });
  await socket.sendText('secret');
  assert.equal(await socket.read(), { kind: 'text', data: 'secret' });
  await socket.close(4000, 'over TLS');
  assert.is(await nextLine(), '4000 over TLS');
});

if (python) test.run();
else reportMissing('python3-websockets');
