import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { recovery } from '../recovery/outage.js';
import { createCertificate } from '../support/certificates.js';
import { DIALECTS, authorized, defer, idle, nextEvent, rejection, suiteOf } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';

const test = suiteOf('a session behind a proxy');

const { key, cert, pin } = createCertificate();
const withLogin = (url: string, login: string) => url.replace('//', `//${login}@`);
const textOf = (tunnels) => tunnels.map(({ sent }) => Buffer.concat(sent).toString('latin1'));

async function proxied(options = {}) {
  const proxy = await startProxy(options);
  defer(proxy.close);
  return proxy;
}

for (const dialect of DIALECTS) {
  test(`${dialect}: it carries the lookup, the socket, each redial and the download`, async () => {
    const proxy = await proxied({ credentials: 'user:p@ss' });
    const scene = await authorized({ dialect }, { proxy: withLogin(proxy.url, 'user:p%40ss') });
    const { emulator, session } = scene;
    await recovery(scene);
    await recovery(scene, () => emulator.faults.close(1001));
    assert.is((await session.download(emulator.sample.file)).length, 300_000);

    const carried = textOf(proxy.tunnels).map((text) => {
      if (text.startsWith('GET /v1/')) return 'lookup';
      return text.startsWith('GET /ws ') ? 'handshake' : 'file';
    });
    const requests = emulator.received.filter((entry) => 'headers' in entry);
    assert.equal(
      carried,
      requests.map(({ kind }) => kind),
    );
    const expected = { flat: 'l h h l h f', envelope: 'l h l h l h' }[dialect];
    assert.is(carried.map(([initial]) => initial).join(' '), expected);
    assert.not(requests.some(({ headers }) => 'proxy-authorization' in headers));
  });
}

test('TLS and its pins run through the tunnel, so the proxy reads nothing', async () => {
  const proxy = await proxied();
  const scene = await authorized(
    { tls: { key, cert } },
    { proxy: proxy.url, tls: { ca: cert, pins: [pin] } },
  );
  await recovery(scene);
  await scene.session.download(scene.emulator.sample.file);
  assert.is(proxy.tunnels.length, 4);
  assert.not.match(textOf(proxy.tunnels).join(), /GET \/|resume-id/i);
});

test('when the proxy is down, no redial goes round it', async () => {
  const proxy = await proxied();
  const { emulator, session } = await authorized({}, { proxy: proxy.url });
  emulator.clearReceived();
  const retried = nextEvent(session, 'reconnecting', ({ attempt }) => attempt === 6);
  await proxy.close();
  await retried;
  assert.equal(
    emulator.filter(({ kind }) => kind !== 'close'),
    [],
  );
});

test("a proxy's refusal is named, and its password is not", async () => {
  const proxy = await proxied({ credentials: 'user:right' });
  const { session } = await idle({}, { proxy: withLogin(proxy.url, 'user:marker-password') });
  const error = await rejection(session.connect(), { code: 'balancer', message: /proxy.*407/i });
  const everything = inspect(error, { depth: null }) + JSON.stringify(session.actor.getSnapshot());
  assert.not.match(everything, 'marker-password');
  assert.not.match(everything, btoa('user:marker-password'));
});

test.run();
