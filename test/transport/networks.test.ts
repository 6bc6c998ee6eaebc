// The lookup and the dial on the networks that users have.
import dns from 'node:dns';
import http from 'node:http';
import net from 'node:net';
import { gzipSync } from 'node:zlib';
import * as assert from 'uvu/assert';
import { retryAfterOf } from '../../src/base/http-status.js';
import { TestClock } from '../../src/testing/test-clock.js';
import { manifest } from '../package/manifest.js';
import { authorized, defer, idle, rejection, suiteOf } from '../support/harness.js';
import { balancerSays, refusesUpgrade, scripted, startScriptedServer } from '../support/scripted-server.js';
import { listen } from './peers.js';

const test = suiteOf('real networks');

async function serve(server: net.Server) {
  const peer = await listen(server);
  defer(peer.close);
  return peer.host;
}

/** Gives every name these addresses. Each socket really connects when `connects` says so, or never. */
function route(addresses: string[], connects: (host: string, connect: () => void) => void) {
  const { lookup } = dns;
  const { connect } = net.Socket.prototype;
  const sockets: net.Socket[] = [];
  const found = addresses.map((address) => ({ address, family: net.isIP(address) }));
  dns.lookup = ((_name, _options, done) => done(null, found)) as never;
  net.Socket.prototype.connect = function (args) {
    sockets.push(this);
    connects(args[0].host, () => connect.call(this, args));
    return this;
  };
  defer(() => {
    dns.lookup = lookup;
    net.Socket.prototype.connect = connect;
  });
  return sockets;
}

for (const addresses of [
  ['::1', '::1', '127.0.0.1'],
  ['127.0.0.1', '::1', '::1'],
]) {
  test(`a slow IPv4 handshake is not given up for dead IPv6: ${addresses}`, async () => {
    const { endpoint } = await startScriptedServer('flat');
    const { session } = await scripted('flat', 'idle', {
      endpoint: endpoint.replace('127.0.0.1', 'localhost'),
    });
    const tried: string[] = [];
    let finishHandshake = () => {};
    const sockets = route(addresses, (host, connect) => {
      if (host === '127.0.0.1') finishHandshake = connect;
      if (tried.push(host) === addresses.length) setImmediate(finishHandshake);
    });
    await session.connect();
    assert.ok(tried.indexOf('127.0.0.1') < 2, 'the families take turns');
    assert.equal(
      sockets.map(({ destroyed }) => destroyed),
      tried.map((host) => host === '::1'),
    );
  });
}

test('a captive portal that redirects the lookup to its page is worth retrying', async () => {
  for (const status of [200, 403]) {
    const portal = await serve(http.createServer((_, response) => response.writeHead(status).end('<html>')));
    const redirect = balancerSays(302, '', { Location: `http://${portal}/login` });
    const { session } = await scripted('flat', 'idle', {}, redirect);
    await rejection(session.connect(), { code: 'balancer', retryable: true, message: /HTML.*portal/ });
  }
});

test('so is one that answers the handshake', async () => {
  for (const status of [200, 302, 511]) {
    const { session } = await scripted('flat', 'idle', {}, refusesUpgrade(status));
    await rejection(session.connect(), { code: 'connection_lost', retryable: true, message: /portal/ });
  }
});

test('an invalid upgrade blames the answer, not the network', async () => {
  const { session } = await scripted(
    'flat',
    'idle',
    {},
    refusesUpgrade(101, 'Upgrade: websocket\r\nConnection: Upgrade'),
  );
  await rejection(session.connect(), {
    code: 'connection_lost',
    message: /handshake is invalid.*Accept.*proxy/,
  });
});

test('a compressed answer of the balancer is read, with a byte-order mark too', async () => {
  const { endpoint } = await startScriptedServer('flat');
  const body = gzipSync(`\ufeff${JSON.stringify({ endpoint })}`) as never;
  const { session } = await scripted(
    'flat',
    'idle',
    {},
    balancerSays(200, body, { 'Content-Encoding': 'gzip' }),
  );
  assert.is((await session.connect()).endpoint, endpoint);
});

test("an encoding of the balancer's that cannot be read is named", async () => {
  const { session } = await scripted(
    'flat',
    'idle',
    {},
    balancerSays(200, 'x', { 'Content-Encoding': 'compress' }),
  );
  await rejection(session.connect(), {
    code: 'balancer',
    retryable: false,
    message: /Content-Encoding.*compress/,
  });
});

const DATE = 'Sun, 06 Nov 1994 08:49:37 GMT';
const LATER = 'Sun, 06 Nov 1994 08:50:07 GMT';

test("a date in Retry-After is measured against the answer's Date, on a clock that is a day slow", async () => {
  for (const behaviour of [
    balancerSays(429, '', { Date: DATE, 'Retry-After': LATER }),
    refusesUpgrade(429, `Date: ${DATE}\r\nRetry-After: ${LATER}`),
  ]) {
    const clock = new TestClock(Date.parse(DATE) - 86_400_000);
    const { session } = await scripted('flat', 'idle', { clock }, behaviour);
    await rejection(session.connect(), { code: 'rate_limited', retryAfter: 30_000 });
  }
});

test('Retry-After is read in each of its forms, and in no other', () => {
  const now = Date.parse(DATE);
  for (const form of ['30', LATER, 'Sunday, 06-Nov-94 08:50:07 GMT', 'Sun Nov  6 08:50:07 1994']) {
    assert.equal([retryAfterOf(form, 0, DATE), retryAfterOf(form, now)], [30_000, 30_000], form);
  }
  for (const form of [undefined, '', '-5', 'soon', '1e9']) assert.is(retryAfterOf(form, now), undefined);
  assert.is(retryAfterOf(DATE, now, LATER), 0);
  assert.is(retryAfterOf(LATER, now - 86_400_000), 300_000);
});

test('the lookup, the handshake and the download name the package and its version', async () => {
  const { session, emulator } = await authorized();
  await session.download(emulator.sample.file);
  assert.equal(
    emulator.received
      .filter((entry) => 'headers' in entry)
      .map(({ kind, headers }) => [kind, headers['user-agent']]),
    ['lookup', 'handshake', 'file'].map((kind) => [kind, `${manifest.name}/${manifest.version}`]),
  );
});

/** A proxy that answers every CONNECT with this text, and then tunnels to loopback. */
function proxySaying(answer: string) {
  const server = http.createServer().on('connect', ({ url }, client) => {
    const upstream = net.connect(Number(url!.split(':')[1]), '127.0.0.1').on('error', () => {});
    client.on('close', () => upstream.destroy()).write(answer);
    client.pipe(upstream).pipe(client);
  });
  return serve(server);
}

for (const [answer, retryable, remedy, retryAfter] of [
  ['407 No\r\nProxy-Authenticate: Basic realm="x"', false, 'user name and password'],
  ['407 No\r\nProxy-Authenticate: NTLM\r\nProxy-Authenticate: Negotiate', false, 'does not offer Basic'],
  ['403 No', false, 'whoever runs the proxy'],
  ['405 No', false, 'whoever runs the proxy'],
  ['502 No', true, 'later'],
  ['503 No\r\nRetry-After: 7', true, 'later', 7_000],
] as const) {
  test(`a proxy's ${JSON.stringify(answer)} names the proxy, and is ${retryable ? 'retryable' : 'final'}`, async () => {
    const host = await proxySaying(`HTTP/1.1 ${answer}\r\n\r\n`);
    const message = new RegExp(`proxy refused.*${answer.slice(0, 3)}.*${host}.*${remedy}`);
    const { session, emulator } = await idle({}, { proxy: `http://${host}` });
    await rejection(session.connect(), { code: 'balancer', retryable, retryAfter, message });
    const direct = await idle(
      {},
      { proxy: `http://${host}`, balancerUrl: undefined, endpoint: emulator.endpoint },
    );
    await rejection(direct.session.connect(), { code: 'connection_lost', retryable, retryAfter, message });
  });
}

test('any 2xx opens a tunnel, after interim answers and whatever length it states', async () => {
  for (const answer of [
    'HTTP/1.0 200 OK\n\n',
    'HTTP/1.1 204\r\n\r\n',
    'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 9\r\nTransfer-Encoding: chunked\r\n\r\n',
  ]) {
    const { session } = await authorized({}, { proxy: `http://${await proxySaying(answer)}` });
    assert.is(session.state, 'authorized');
  }
});

test('a proxy that is none is named', async () => {
  const { session } = await idle({}, { proxy: `http://${await proxySaying('SSH-2.0\r\n')}` });
  await rejection(session.connect(), { retryable: true, message: /proxy at 127.*not HTTP/ });
});

test.run();
