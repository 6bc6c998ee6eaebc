import * as assert from 'uvu/assert';
import { openSession } from '../../src/index.js';
import { startBalancer } from '../recovery/balancer.js';
import { recovery, story } from '../recovery/outage.js';
import { createCertificate } from '../support/certificates.js';
import { DIALECTS, authorized, defer, idle, nextEvent, rejection, suiteOf } from '../support/harness.js';

const test = suiteOf('trust through a session');

const [node, front] = [createCertificate(), createCertificate()];
const ca = [node.cert, front.cert];
const serving = ({ key, cert }) => ({ key, cert });
const BALANCER_UNTRUSTED = { code: 'balancer', retryable: false, message: /not trusted/ };
const NODE_UNTRUSTED = { code: 'connection_lost', retryable: false, message: /not trusted/ };

/** A balancer with one key that names a node with another. */
async function twoHosts(tls, balancerTls = {}) {
  const balancer = await startBalancer('', { ...serving(front), ...balancerTls });
  defer(balancer.close);
  const scene = await idle({ tls: serving(node) }, { balancerUrl: balancer.url, tls });
  balancer.endpoint = scene.emulator.endpoint;
  return { ...scene, balancer };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: with tls.ca and a pin, a session works and recovers over TLS`, async () => {
    const tls = { ca: node.cert, pins: [node.pin], minVersion: 'TLSv1.3' } as const;
    const scene = await authorized({ dialect, tls: serving(node) }, { tls });
    assert.equal(await recovery(scene), { resumed: dialect === 'flat' });
    assert.ok(scene.session.hasLevel('pro'));
  });
}

test('an unknown issuer is refused at the balancer and at the node, whatever the environment says', async () => {
  // Node warns on stderr when it reads this variable.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  process.env.NODE_TLS_REJECT_UNAUTHORIZED = '0';
  defer(() => (delete process.env.NODE_TLS_REJECT_UNAUTHORIZED, (process.emitWarning = emitWarning)));
  for (const [tls, expected, lookups] of [
    [undefined, BALANCER_UNTRUSTED, 0],
    [{ ca: front.cert }, NODE_UNTRUSTED, 1],
  ] as const) {
    const { emulator, session, balancer } = await twoHosts(tls);
    await rejection(session.connect(), expected);
    assert.equal([balancer.lookups, emulator.received], [lookups, []]);
  }
});

test('the pins must cover the balancer and the node, and no request reaches one that they do not', async () => {
  for (const [pins, expected, lookups] of [
    [[node.pin], BALANCER_UNTRUSTED, 0],
    [[front.pin], NODE_UNTRUSTED, 1],
  ] as const) {
    const { emulator, session, balancer } = await twoHosts({ ca, pins });
    assert.match((await rejection(session.connect(), expected)).message, 'tls.pins');
    assert.equal([balancer.lookups, emulator.received], [lookups, []]);
  }
  const { session } = await twoHosts({ ca, pins: [front.pin, node.pin] });
  assert.is((await session.connect()).location, 'Oslo');
});

test('tls.minVersion is applied to the balancer', async () => {
  const old = { maxVersion: 'TLSv1.2' };
  await (await twoHosts({ ca }, old)).session.connect();
  await rejection((await twoHosts({ ca, minVersion: 'TLSv1.3' }, old)).session.connect(), BALANCER_UNTRUSTED);
});

test('tls.minVersion is applied to the socket', async () => {
  const old = await startBalancer('', { ...serving(node), maxVersion: 'TLSv1.2' });
  defer(old.close);
  const endpoint = old.url.replace('https', 'wss');
  const { session } = await idle({}, { endpoint, tls: { ca, minVersion: 'TLSv1.3' } });
  await rejection(session.connect(), NODE_UNTRUSTED);
  assert.is(old.lookups, 0);
});

test('an HTTPS balancer cannot send us to ws://', async () => {
  const { session, balancer } = await twoHosts({ ca });
  const plain = (await idle()).emulator;
  for (const endpoint of [plain.endpoint, plain.endpoint.replace('ws:', ' WS:')]) {
    balancer.endpoint = endpoint;
    await rejection(session.connect(), { code: 'balancer', retryable: false, message: /plain ws:/ });
  }
  assert.equal(plain.received, []);
});

for (const [what, server, message] of [
  ['a plain node', {}, /plain ws:/],
  ['a node with another key', { tls: serving(createCertificate()) }, /not trusted/],
] as const) {
  test(`a recovery sends nothing to ${what}, and goes on when the right one is back`, async () => {
    const scene = await twoHosts({ ca: [...ca, server.tls?.cert ?? node.cert], pins: [front.pin, node.pin] });
    const { emulator, session, balancer, identity } = scene;
    const other = (await idle(server)).emulator;
    await session.connect();
    await session.initialize(identity);

    balancer.endpoint = other.endpoint;
    emulator.faults.close(1001);
    await nextEvent(session, 'reconnecting', ({ error }) => message.test(error.message));
    await recovery(scene, () => (balancer.endpoint = emulator.endpoint));
    assert.equal([session.state, other.received], ['initialized', []]);
  });
}

test('a ticket can neither give up TLS nor get round the pins', async () => {
  const [plain, secure] = [await authorized(), await authorized({ tls: serving(node) }, { tls: { ca } })];
  const { session } = await twoHosts({ ca, pins: [front.pin] });
  for (const { emulator } of [plain, secure]) emulator.clearReceived();
  await rejection(session.resume(plain.session.ticket), { code: 'invalid_argument', message: /plain ws:/ });
  await rejection(session.resume(secure.session.ticket), NODE_UNTRUSTED);
  assert.equal([story(plain.emulator), story(secure.emulator)], [[], []]);
});

test('the file host needs a trusted certificate, but no pin', async () => {
  const { emulator, session } = await authorized({ tls: serving(node) }, { tls: { ca, pins: [node.pin] } });
  for (const certificate of [front, createCertificate()]) {
    const host = await startBalancer('', serving(certificate));
    defer(host.close);
    const fields = { presigned_url: host.url, file_size: 1000, file_checksum: '0'.repeat(64) };
    const lift = emulator.faults.failNext('download', 'Ok', { fields, times: Infinity });
    await rejection(session.download(emulator.sample.file));
    assert.is(host.lookups > 0, certificate === front);
    lift();
  }
});

test('a mistyped trust option is refused before anything is dialled', async () => {
  const { emulator, identity } = await idle();
  for (const tls of [{ pin: node.pin }, { pins: [] }, { ca: 'ca.pem' }, { rejectUnauthorized: false }]) {
    await rejection(openSession({ ...emulator.options, ...identity, tls }), { code: 'invalid_argument' });
  }
  assert.equal(emulator.received, []);
});

test.run();
