import { getEventListeners, once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { inspect } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { platform as node } from '../../src/transport/node/platform.js';
import { platform as web } from '../../src/transport/web/platform.js';
import { cleanUpAfterEach, failureOf, getText, listen, startSilentPeer } from './peers.js';

cleanUpAfterEach(test);

const serve = (handler: http.RequestListener) => listen(http.createServer({ keepAliveTimeout: 0 }, handler));

for (const [name, platform] of Object.entries({ node, web })) {
  test(`${name}: redirects are followed with the headers, asking for the bytes as stored`, async () => {
    const peer = await serve(({ url, headers }, response) => {
      if (url === '/') return response.writeHead(307, { Location: '/file' }).end();
      response.writeHead(206, { 'X-Seen': `${url} ${headers.range} ${headers['accept-encoding']}` }).end();
    });
    const options = { headers: { Range: 'bytes=5-' }, signal: new AbortController().signal };
    const response = await platform.get(`http://${peer.host}`, options);
    assert.equal([response.status, response.header('x-absent')], [206, undefined]);
    assert.match(response.header('x-seen')!, /^\/file bytes=5- identity/);
  });

  test(`${name}: bad redirects, bad URLs and cut bodies are broken, and quote no URL`, async () => {
    const peer = await serve(({ url }, response) => {
      const location = { loop: url, scheme: 'ftp://127.0.0.1/MARKER', junk: 'http://[MARKER' }[
        url!.split('/')[1]
      ];
      if (location) response.writeHead(302, { location }).end();
      else response.writeHead(200, { 'Content-Length': 9 }).write('abc', () => response.destroy());
    });
    const urls = ['loop', 'scheme', 'junk', 'cut'].map((path) => `http://${peer.host}/${path}/MARKER?MARKER`);
    for (const url of [...urls, 'MARKER', 'data:,MARKER']) {
      const failure = await failureOf(getText(url, {}, platform));
      assert.is(failure.kind, 'broken', url);
      assert.not.match(inspect(failure, { depth: 9, showHidden: true }), 'MARKER');
    }
  });

  test(`${name}: an abort before the answer rejects with its reason`, async () => {
    const peer = await startSilentPeer();
    const controller = new AbortController();
    const failure = failureOf(getText(`http://${peer.host}`, { signal: controller.signal }, platform));
    await once(peer.server, 'connection');
    controller.abort('enough');
    assert.is(await failure, 'enough');
    assert.is(
      await failureOf(getText(`http://${peer.host}`, { signal: controller.signal }, platform)),
      'enough',
    );
  });

  test(`${name}: aborting or leaving a body frees the connection`, async () => {
    const peer = await serve((_, response) => response.write('abc'));
    for (const how of ['abort', 'leave']) {
      const controller = new AbortController();
      const left = once(peer.server, 'request').then(([, response]) => once(response, 'close'));
      const { body } = await platform.get(`http://${peer.host}`, { signal: controller.signal });
      const chunks = body[Symbol.asyncIterator]();
      assert.equal([...(await chunks.next()).value], [97, 98, 99]);
      if (how === 'leave') await chunks.return!();
      else {
        const failure = failureOf(chunks.next());
        controller.abort('enough');
        assert.is(await failure, 'enough');
      }
      await left;
    }
  });

  test(`${name}: SHA-256 covers all the pieces`, async () => {
    const hash = await platform.createSha256();
    hash.update(Uint8Array.of(97));
    hash.update(Uint8Array.of(98, 99));
    assert.is(hash.hex(), 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad');
  });
}

test('node: a finished GET leaves no connection and no listener, even if the server would keep it', async () => {
  const answer = 'HTTP/1.1 200 OK\r\nConnection: keep-alive\r\nContent-Length: 2\r\n\r\nok';
  const peer = await listen(net.createServer((socket) => socket.once('data', () => socket.write(answer))));
  const { signal } = new AbortController();
  assert.is(await getText(`http://${peer.host}`, { signal }), 'ok');
  await peer.idle();
  assert.equal(getEventListeners(signal, 'abort'), []);
});

test('node: a body is whole when it is read after the server has gone', async () => {
  const peer = await serve((_, response) => response.end('hello'));
  const { body } = await node.get(`http://${peer.host}`, { signal: new AbortController().signal });
  await peer.idle();
  let text = '';
  for await (const chunk of body) text += chunk;
  assert.is(text, 'hello');
});

test('node: an answer that is no HTTP response is broken', async () => {
  for (const answer of ['junk\r\n\r\n', 'HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: x\r\n\r\n', '']) {
    const peer = await listen(net.createServer((socket) => socket.once('data', () => socket.end(answer))));
    assert.is((await failureOf(getText(`http://${peer.host}`))).kind, 'broken');
  }
});

test.run();
