import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as assert from 'uvu/assert';
import { problemKindOf } from '../../src/protocol/meanings.js';
import { linkError } from '../../src/transport/ending-errors.js';
import { chooseProxy } from '../../src/transport/node/choose-proxy.js';
import { run, served, tempFolder } from '../cli/command.js';
import { createCertificate } from '../support/certificates.js';
import { authorized, defer, idle, rejection, suiteOf } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';

const test = suiteOf("proxy: 'env' and tls.extraCa");

function setVariables(variables: Record<string, string>) {
  for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];
  Object.assign(process.env, variables);
}

async function proxied(options = {}) {
  const proxy = await startProxy(options);
  defer(proxy.close);
  return proxy;
}

const own = createCertificate();
const company = createCertificate();
const tls = { key: own.key, cert: own.cert };

test('each address gets the proxy that curl would give it', () => {
  const both = { HTTPS_PROXY: 'http://secure.test:1', http_proxy: 'http://plain.test:2' };
  for (const [variables, url, expected] of [
    [both, 'https://a.test/', 'http://secure.test:1'],
    [both, 'wss://a.test/', 'http://secure.test:1'],
    [both, 'ws://a.test/', 'http://plain.test:2'],
    [both, 'ws://127.0.0.1:9/', undefined],
    [both, 'https://localhost/', undefined],
    [{ ...both, NO_PROXY: 'b.test, .a.test' }, 'wss://node.a.test/', undefined],
    [{ ...both, NO_PROXY: 'a.test' }, 'wss://node.a.test/', undefined],
    [{ ...both, NO_PROXY: 'a.test' }, 'wss://nota.test/', 'http://secure.test:1'],
    [both, 'wss://node.a.test.:8443/', 'http://secure.test:1'],
    [{ ...both, NO_PROXY: 'a.test:8443' }, 'wss://node.a.test:8443/', undefined],
    [{ ...both, no_proxy: '*' }, 'wss://a.test/', undefined],
    [{ ALL_PROXY: 'https://all.test' }, 'wss://a.test/', 'https://all.test'],
    [{ HTTPS_PROXY: 'bare.test:3128' }, 'wss://a.test/', 'http://bare.test:3128'],
    [{ HTTPS_PROXY: '' }, 'wss://a.test/', undefined],
  ] as const) {
    setVariables(variables);
    assert.is(
      chooseProxy(new URL(url), 'env')?.address.origin,
      expected,
      `${url} ${JSON.stringify(variables)}`,
    );
  }
});

test('a proxy of another kind is refused by its variable, without its password', () => {
  setVariables({ HTTPS_PROXY: 'socks5://user:marker@proxy.test' });
  assert.throws(
    () => chooseProxy(new URL('wss://a.test'), 'env'),
    (error) =>
      !error.retryable && /HTTPS_PROXY/.test(error.advice) && !/marker/.test(error.message + error.advice),
  );
});

test('the refusal of a proxy names the variable that was read, and the ways out', () => {
  const socks = 'socks5://user:marker@proxy.test';
  for (const [variables, read, toSet] of [
    [{ ALL_PROXY: socks }, 'ALL_PROXY names a SOCKS proxy', 'HTTPS_PROXY'],
    [{ all_proxy: socks, HTTP_PROXY: 'http://plain.test' }, 'all_proxy names a SOCKS proxy', 'HTTPS_PROXY'],
    [{ https_proxy: 'ftp://marker.test', ALL_PROXY: socks }, 'https_proxy names a proxy that', 'https_proxy'],
  ] as const) {
    setVariables(variables);
    assert.throws(
      () => chooseProxy(new URL('wss://a.test'), 'env'),
      (cause) => {
        const error = linkError({ kind: 'broken', cause }, 'The server could not be reached');
        assert.match(
          error.message,
          new RegExp(`${read}.*Set ${toSet} .*a.test to NO_PROXY or pass proxy: false`),
        );
        assert.not.match(error.message, 'marker');
        return problemKindOf(error) === 'setup';
      },
    );
  }
});

test("a session follows the variables only with 'env', and NO_PROXY exempts a host", async () => {
  const proxy = await proxied({ credentials: 'user:p@ss' });
  const HTTPS_PROXY = proxy.url.replace('//', '//user:p%40ss@');
  for (const [option, variables, tunnels] of [
    ['env', { HTTPS_PROXY }, 3],
    ['env', { HTTPS_PROXY, NO_PROXY: '127.0.0.1,localhost' }, 0],
    [undefined, { HTTPS_PROXY }, 0],
    [false, { HTTPS_PROXY }, 0],
  ] as const) {
    setVariables(variables);
    const { session, emulator } = await authorized({ tls }, { proxy: option, tls: { ca: own.cert } });
    await session.download(emulator.sample.file);
    assert.is(proxy.tunnels.splice(0).length, tunnels);
  }
});

test('the command follows them with --proxy env or BLAZEAUTH_PROXY=env', async () => {
  setVariables({});
  const proxy = await proxied();
  const { licensed } = await served();
  for (const [flags, env, tunnels] of [
    [['--proxy', 'env'], {}, 2],
    [[], { BLAZEAUTH_PROXY: 'env' }, 2],
    [[], {}, 0],
  ] as const) {
    const { code } = await run(['check', ...licensed, ...flags], { env: { ...env, HTTP_PROXY: proxy.url } });
    assert.equal([code, proxy.tunnels.splice(0).length], [0, tunnels]);
  }
});

test('extraCa is trusted for the balancer, the node, the file host and an HTTPS proxy', async () => {
  const proxy = await proxied({ tls: { key: company.key, cert: company.cert } });
  for (const trust of [
    { extraCa: [company.cert, Buffer.from(own.cert)] },
    { extraCa: company.cert + own.cert },
    { ca: own.cert, extraCa: company.cert },
  ]) {
    const { session, emulator } = await authorized({ tls }, { proxy: proxy.url, tls: trust });
    assert.is((await session.download(emulator.sample.file)).length, 300_000);
  }
});

test('extraCa lets in nobody else, and lifts no pin', async () => {
  const stranger = await idle({ tls }, { tls: { extraCa: company.cert } });
  await rejection(stranger.session.connect(), { retryable: false, message: /not trusted.*extraCa/ });
  const pinned = await idle({ tls }, { tls: { extraCa: own.cert, pins: [company.pin] } });
  await rejection(pinned.session.connect(), { retryable: false, message: /tls\.pins/ });
});

test("extraCa keeps the system's authorities and those of NODE_EXTRA_CA_CERTS, where ca drops them", async () => {
  const { emulator } = await served({ tls });
  const authority = join(tempFolder(), 'own.pem');
  writeFileSync(authority, own.cert);
  const script = `
    const { connectSocket } = await import(${JSON.stringify(new URL('../../dist/esm/socket.js', import.meta.url))});
    for (const name of ['extraCa', 'ca']) {
      const socket = await connectSocket('${emulator.endpoint}', { tls: { [name]: process.env.COMPANY } }).catch(() => {});
      console.log(name, Boolean(socket));
      socket?.forceClose();
    }`;
  for (const trust of [
    { NODE_OPTIONS: '--use-openssl-ca', SSL_CERT_FILE: authority },
    { NODE_EXTRA_CA_CERTS: authority },
  ]) {
    const env = { ...process.env, ...trust, COMPANY: company.cert };
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
      env,
    });
    assert.is(stdout, 'extraCa true\nca false\n');
  }
});

test.run();
