import { once } from 'node:events';
import https from 'node:https';
import { inspect } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { platform } from '../../src/transport/node/platform.js';
import { platform as web } from '../../src/transport/web/platform.js';
import { createCertificate } from '../support/certificates.js';
import { startProxy } from '../support/proxy.js';
import { cleanUpAfterEach, failureOf, getText, listen, owned, record, sends, startRawPeer } from './peers.js';

cleanUpAfterEach(test);

const identity = createCertificate();
const stranger = createCertificate('DNS:localhost');
const { cert: ca, pin } = identity;
const startPeer = (tls?: https.ServerOptions) => startRawPeer(sends('8800'), tls);

/** How a GET and a socket fare. */
async function tryBoth(host: string, options: object, secure = 's') {
  const got = await getText(`http${secure}://${host}`, options).catch((failure) => failure.kind);
  return [got, (await record(`ws${secure}://${host}`, options).ended).kind];
}
const WORKS = ['hello', 'closed'];
const UNTRUSTED = ['untrusted', 'untrusted'];

for (const route of ['direct', 'proxied']) {
  const routing = async () => (route === 'direct' ? {} : { proxy: owned(await startProxy()).url });

  test(`${route}: a certificate needs a trusted issuer and the right name`, async () => {
    const [peer, misnamed, via] = [await startPeer(identity), await startPeer(stranger), await routing()];
    assert.equal(await tryBoth(peer.host, via), UNTRUSTED);
    assert.equal(await tryBoth(peer.host, { ...via, tls: { pins: [pin] } }), UNTRUSTED);
    assert.equal(await tryBoth(misnamed.host, { ...via, tls: { ca: stranger.cert } }), UNTRUSTED);
    assert.equal([peer.requests, misnamed.requests], [[], []]);
    assert.equal(await tryBoth(peer.host, { ...via, tls: { ca: [stranger.cert, Buffer.from(ca)] } }), WORKS);
  });

  test(`${route}: a wrong pin stops every byte, even after a connection that could be resumed`, async () => {
    const [peer, via] = [await startPeer(identity), await routing()];
    for (const spelling of [pin, `sha256/${pin}`, Buffer.from(pin, 'base64').toString('hex')]) {
      assert.equal(await tryBoth(peer.host, { ...via, tls: { ca, pins: [stranger.pin, spelling] } }), WORKS);
    }
    let received = 0;
    peer.server.on('secureConnection', (socket) => socket.on('data', (bytes) => (received += bytes.length)));
    assert.equal(await tryBoth(peer.host, { ...via, tls: { ca, pins: [stranger.pin] } }), UNTRUSTED);
    await peer.idle();
    assert.equal([received, peer.requests.length], [0, 6]);
  });

  test(`${route}: a TLS version below the minimum is untrusted`, async () => {
    const [peer, via] = [await startPeer({ ...identity, maxVersion: 'TLSv1.2' }), await routing()];
    assert.equal(await tryBoth(peer.host, { ...via, tls: { ca } }), WORKS);
    assert.equal(await tryBoth(peer.host, { ...via, tls: { ca, minVersion: 'TLSv1.3' } }), UNTRUSTED);
  });
}

test("a failed TLS handshake is told in OpenSSL's words alone", async () => {
  const { host } = await startPeer();
  const failure = await platform.get(`https://${host}/`, new AbortController()).catch((error) => error);
  assert.match(failure.message, /^The server is not trusted \(TLS failed: [a-z ]+\)$/);
});

test('pins refuse an address without TLS before connecting', async () => {
  const peer = await startPeer();
  assert.equal(await tryBoth(peer.host, { tls: { pins: [pin] } }, ''), UNTRUSTED);
  assert.is(peer.sockets.length, 0);
});

test('a redirect from HTTPS down to HTTP is not followed', async () => {
  const plain = await startPeer();
  const location = `http://${plain.host}`;
  const peer = await listen(
    https.createServer(identity, (_, response) => response.writeHead(302, { location }).end()),
  );
  assert.is((await failureOf(getText(`https://${peer.host}`, { tls: { ca } }))).kind, 'untrusted');
  assert.is(plain.sockets.length, 0);
});

for (const tls of [undefined, identity]) {
  test(`an ${tls ? 'HTTPS' : 'HTTP'} proxy carries all four schemes, and keeps its password`, async () => {
    const proxy = owned(await startProxy({ credentials: 'user:p@ss', tls }));
    const [plain, secure] = [await startPeer(), await startPeer(identity)];
    const options = { tls: { ca }, proxy: proxy.url.replace('//', '//user:p%40ss@') };
    assert.equal(await tryBoth(plain.host, options, ''), WORKS);
    assert.equal(await tryBoth(secure.host, options), WORKS);
    assert.equal(
      proxy.tunnels.map(({ target, sent }) => [target, sent[0].includes('GET /')]),
      [plain, plain, secure, secure].map((peer) => [peer.host, peer === plain]),
    );
    assert.not([...plain.requests, ...secure.requests].some(({ headers }) => headers['proxy-authorization']));
  });
}

test("a proxy's refusal is not taken for the server's answer, and shows no password", async () => {
  const [peer, proxy] = [await startPeer(identity), owned(await startProxy({ credentials: 'user:other' }))];
  const options = { tls: { ca }, proxy: proxy.url.replace('//', '//user:MARKER@') };
  const failure = await failureOf(getText(`https://${peer.host}`, options));
  const ending = await record(`wss://${peer.host}`, options).ended;
  assert.equal([failure.kind, ending.kind], ['broken', 'broken']);
  assert.match(failure.message, 'proxy refused the connection with HTTP 407');
  assert.not.match(inspect([failure, ending], { depth: 9, showHidden: true }), /MARKER|dXNlcjpNQVJLRVI/);
});

test('a CONNECT that hangs is freed by terminate and by abort', async () => {
  const [peer, proxy] = [await startPeer(), owned(await startProxy({ hang: true }))];
  async function giveUp(how: () => void) {
    const [, tunnel] = await once(proxy.server, 'connect');
    how();
    await once(tunnel, 'close');
  }
  const { socket, events } = record(`ws://${peer.host}`, { proxy: proxy.url });
  await giveUp(() => socket.terminate());
  const controller = new AbortController();
  const failure = failureOf(getText(`http://${peer.host}`, { proxy: proxy.url, signal: controller.signal }));
  await giveUp(() => controller.abort('enough'));
  assert.equal([events, await failure], [[], 'enough']);
});

test('malformed options are refused without being quoted', () => {
  platform.checkNetworkOptions({
    tls: { ca, pins: [pin], minVersion: 'TLSv1.3' },
    proxy: new URL('http://a:b@localhost'),
  });
  const tlsOptions = [
    null,
    { pin },
    { pins: [] },
    { pins: pin },
    { pins: ['MARKER'] },
    { ca: 'ca.pem' },
    { minVersion: 'TLSv1' },
  ];
  const proxies = ['', 'socks5://a:MARKER@localhost', 'http://a:MARKER%@localhost', 'a:MARKER@localhost:1'];
  for (const options of [...tlsOptions.map((tls) => ({ tls })), ...proxies.map((proxy) => ({ proxy }))]) {
    assert.throws(
      () => platform.checkNetworkOptions(options as never),
      (error) => error.code === 'invalid_argument' && !inspect(error).includes('MARKER'),
    );
  }
});

test('the web platform has neither tls nor proxy', () => {
  web.checkNetworkOptions({});
  for (const options of [{ tls: { ca } }, { proxy: 'http://localhost' }]) {
    assert.throws(
      () => web.checkNetworkOptions(options),
      (error) => error.code === 'unsupported',
    );
  }
});

test.run();
