// What the browser examples share: an emulator, a bundler and a server on loopback.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { startEmulator } from 'blazeauth-session/testing';
import { build } from 'esbuild';

/** Unminified, esbuild picks React's development build, the one in which strict mode acts. */
async function bundle(entry) {
  const options = { bundle: true, format: 'esm', jsx: 'automatic', write: false };
  const { outputFiles } = await build({ entryPoints: [fileURLToPath(entry)], ...options });
  return outputFiles[0].text;
}

/** Serves the module at this URL, with the index.html beside it. */
export async function serveExample(entry) {
  const { dialect } = parseArgs({ options: { dialect: { type: 'string' } } }).values;
  const { apiKey, options, sample, panel, faults } = await startEmulator({ dialect });

  const files = new Map([
    ['/', ['text/html', readFileSync(new URL('index.html', entry))]],
    ['/main.js', ['text/javascript', await bundle(entry)]],
    ['/style.css', ['text/css', readFileSync(new URL('style.css', import.meta.url))]],
    ['/vendor-panel.js', ['text/javascript', readFileSync(new URL('vendor-panel.js', import.meta.url))]],
    ['/emulator.json', ['application/json', JSON.stringify({ apiKey, options, sample })]],
  ]);

  function takeDown() {
    faults.failLookups({ status: 502, body: 'Bad Gateway' });
    faults.refuseHandshakes(502);
    faults.drop();
  }

  const actions = new Map([
    ['/panel/pause', () => panel.pauseLicense(sample.license)],
    ['/panel/unpause', () => panel.unpauseLicense(sample.license)],
    ['/panel/down', takeDown],
    ['/panel/up', () => faults.clear()],
  ]);

  const server = createServer(({ method, url }, response) => {
    const [path] = url.split('?');
    if (method === 'GET' && files.has(path)) {
      const [type, body] = files.get(path);
      response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
    } else if (method === 'POST' && actions.has(path)) {
      actions.get(path)();
      response.writeHead(204).end();
    } else response.writeHead(404).end();
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  console.log(`Open http://127.0.0.1:${server.address().port}/ and enter ${sample.license}. Ctrl-C stops.`);
}
