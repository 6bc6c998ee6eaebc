import http from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { WebSocketServer } from 'ws';
import { chromiumPath, launchChromium } from '../support/chromium.js';
import { listen } from '../transport/peers.js';
import { reportMissing } from '../support/requirement.js';

const test = suite('in a browser');
const source = fileURLToPath(new URL('../../src', import.meta.url));

const behaviours = {
  echo: (remote) => remote.on('message', (data, binary) => remote.send(data, { binary })),
  chunks(remote) {
    for (const data of ['header', Buffer.alloc(4 << 20), 'header', Buffer.alloc(1)]) remote.send(data);
    remote.close(4201, 'bye');
  },
  cut: (remote) => remote.terminate(),
  euros: (remote) => remote.send('€€'),
};
let browser, page, peer;

/** Runs the body of an async function in the page. */
const run = (body: string) =>
  page.evaluate(`(async () => {
    const { connectSocket, platform } = await import('/bundle.js');
    const connect = (path, options) => connectSocket('ws://' + location.host + '/' + path, options);
    const codeOf = (promise) => promise.then(() => 'resolved', (error) => error.code);
    ${body}
  })()`);

test.before(async () => {
  const webPlatform = { path: join(source, 'transport/web/platform.ts') };
  // Bundling for the browser fails on any `node:` import.
  const { outputFiles } = await build({
    stdin: {
      contents: "export * from './socket/index.js'; export * from './transport/platform.js';",
      resolveDir: source,
    },
    plugins: [
      { name: 'web', setup: (on) => on.onResolve({ filter: /transport\/platform\.js$/ }, () => webPlatform) },
    ],
    bundle: true,
    format: 'esm',
    write: false,
  });
  const server = http.createServer(({ url }, response) => {
    if (url === '/bundle.js') response.setHeader('Content-Type', 'text/javascript').end(outputFiles[0].text);
    else response.end('abc');
  });
  new WebSocketServer({ server, verifyClient: ({ req }) => req.url.slice(1) in behaviours }).on(
    'connection',
    (remote, { url }) => behaviours[url!.slice(1)](remote),
  );
  peer = await listen(server);
  browser = await launchChromium();
  page = await browser.newPage();
  await page.goto(`http://${peer.host}`);
});

test.after(async () => {
  await browser?.close();
  await peer?.close();
});

test('text and bytes go both ways, and a close is answered', async () => {
  const outcome = await run(`
    const socket = await connect('echo');
    await Promise.all([socket.sendText('é'), socket.sendBinary(Uint8Array.of(1, 2, 3).subarray(1))]);
    const echoes = [(await socket.read()).data, [...(await socket.read()).data]];
    await socket.close(4000, 'done');
    return [...echoes, (await socket.read()).code, socket.state, socket.headers];`);
  assert.equal(outcome, ['é', [2, 3], 4000, 'closed', {}]);
});

test('large and tiny chunks keep their places between headers', async () => {
  const outcome = await run(`
    const seen = [];
    for await (const { kind, data } of await connect('chunks')) seen.push(kind + ' ' + data.length);
    return seen;`);
  assert.equal(outcome, ['text 6', `binary ${4 << 20}`, 'text 6', 'binary 1', 'close 3']);
});

test('what a browser lacks is unsupported', async () => {
  const outcome = await run(`
    const socket = await connect('echo');
    const connections = [{ headers: { a: 'b' } }, { tls: {} }, { proxy: location.origin }].map((options) => connect('echo', options));
    return Promise.all([...connections, socket.ping(), socket.pong(), socket.close(1001)].map(codeOf));`);
  assert.equal(outcome, Array(6).fill('unsupported'));
});

test('a refused handshake and a cut link are lost connections', async () => {
  const outcome = await run(`
    return [await codeOf(connect('nowhere')), await codeOf(connect('cut').then((socket) => socket.read()))];`);
  assert.equal(outcome, ['connection_lost', 'connection_lost']);
});

test('too large a message, counted in bytes, or too many unread ones end the socket', async () => {
  const outcome = await run(`
    const read = async (maxMessageBytes) => codeOf((await connect('euros', { maxMessageBytes })).read());
    const socket = await connect('chunks', { maxBufferedBytes: 1 });
    while (socket.state === 'open') await new Promise(requestAnimationFrame);
    return [await read(6), await read(5), (await socket.read()).data, await codeOf(socket.read())];`);
  assert.equal(outcome, ['resolved', 'limit_exceeded', 'header', 'limit_exceeded']);
});

test('the platform fetches, hashes and hears the network return', async () => {
  const outcome = await run(`
    const hash = await platform.createSha256();
    const { body } = await platform.get(location.origin, { signal: new AbortController().signal });
    for await (const chunk of body) hash.update(chunk);
    let heard = 0;
    const stop = platform.watchOnline(() => heard++);
    dispatchEvent(new Event('online'));
    stop();
    dispatchEvent(new Event('online'));
    return [hash.hex().slice(0, 16), heard];`);
  assert.equal(outcome, ['ba7816bf8f01cfea', 1]);
});

if (chromiumPath) test.run();
else reportMissing('chromium');
