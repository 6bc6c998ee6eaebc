// Starts the emulator, bundles the page and serves it on loopback: npm run example:react [-- --dialect envelope]
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { startEmulator } from 'blazeauth-session/testing';
import { build } from 'esbuild';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

const { dialect } = parseArgs({ options: { dialect: { type: 'string' } } }).values;
const { apiKey, options, sample, panel, faults } = await startEmulator({ dialect });

// Unminified, esbuild picks React's development build, the one in which strict mode acts.
const { outputFiles } = await build({
  entryPoints: [pathOf('main.jsx')],
  bundle: true,
  format: 'esm',
  jsx: 'automatic',
  write: false,
});

const files = new Map([
  ['/', ['text/html', readFileSync(pathOf('index.html'))]],
  ['/style.css', ['text/css', readFileSync(pathOf('style.css'))]],
  ['/main.js', ['text/javascript', outputFiles[0].text]],
  ['/emulator.json', ['application/json', JSON.stringify({ apiKey, options, sample })]],
]);

const actions = new Map([
  ['/panel/pause', () => panel.pauseLicense(sample.license)],
  ['/panel/unpause', () => panel.unpauseLicense(sample.license)],
  ['/panel/disconnect', () => panel.disconnect()],
  ['/panel/cut', () => faults.drop()],
]);

const server = createServer(({ method, url }, response) => {
  if (method === 'GET' && files.has(url)) {
    const [type, body] = files.get(url);
    response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
  } else if (method === 'POST' && actions.has(url)) {
    actions.get(url)();
    response.writeHead(204).end();
  } else response.writeHead(404).end();
});

await once(server.listen(0, '127.0.0.1'), 'listening');
console.log(`Open http://127.0.0.1:${server.address().port}/ and enter ${sample.license}. Ctrl-C stops.`);
