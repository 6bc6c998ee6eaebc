// What a runtime could get wrong in silence: pins, the proxy and the plain socket. The servers run elsewhere.
import assert from 'node:assert/strict';
import process from 'node:process';
import { openSession } from 'blazeauth-session';
import { connectSocket } from 'blazeauth-session/socket';

const { options, endpoint, ca, pin, proxy } = JSON.parse(process.argv[2]);
const trusting = { tls: { ca, pins: [pin] }, proxy };
const distrusting = { tls: { ca, pins: ['0'.repeat(64)] } };

await assert.rejects(openSession({ ...options, ...distrusting }), { code: 'balancer', retryable: false });
await assert.rejects(connectSocket(endpoint, distrusting), { code: 'connection_lost', retryable: false });
await assert.rejects(connectSocket(endpoint), { code: 'connection_lost', retryable: false });

const session = await openSession({ ...options, ...trusting });
await session.shutdown();

const socket = await connectSocket(endpoint, trusting);
assert.ok(socket.headers['resume-id']);
await socket.ping('abc');
assert.equal((await socket.read()).kind, 'pong');
await socket.sendText('no packet');
assert.equal((await socket.read()).code, 4300);
