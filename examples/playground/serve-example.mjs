// What the browser examples share: an emulator, a bundler and a server on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** Unminified, esbuild picks React's development build, the one in which strict mode acts. */
async function bundle(entry) {
  const options = { bundle: true, format: 'esm', jsx: 'automatic', write: false };
  const { outputFiles } = await build({ entryPoints: [fileURLToPath(entry)], ...options });
  return outputFiles[0].text;
}

/** Runs `blazeauth-session emulate` with this program's flags, until this program ends. */
async function emulate() {
  const manifest = createRequire(import.meta.url).resolve('blazeauth-session/package.json');
  const command = join(dirname(manifest), JSON.parse(readFileSync(manifest)).bin['blazeauth-session']);
  const child = spawn(process.execPath, [command, 'emulate', '--json', ...process.argv.slice(2)], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  process.on('exit', () => child.kill());
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
  const [line] = await once(createInterface(child.stdout), 'line');
  const emulator = JSON.parse(line);
  if (!emulator.ok) throw new Error(emulator.error.message);
  return emulator;
}

/** Serves the module at this URL, with the index.html beside it. */
export async function serveExample(entry) {
  const { apiKey, dialect, balancerUrl, panelUrl, licenses } = await emulate();
  const files = new Map([
    ['/', ['text/html', readFileSync(new URL('index.html', entry))]],
    ['/main.js', ['text/javascript', await bundle(entry)]],
    ['/style.css', ['text/css', readFileSync(new URL('style.css', import.meta.url))]],
    ['/emulator.json', ['application/json', JSON.stringify({ apiKey, options: { dialect, balancerUrl } })]],
  ]);

  const server = createServer(({ url }, response) => {
    const [path] = url.split('?');
    const [type, body] = files.get(path) ?? [];
    if (type) response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
    else if (path === '/panel') response.writeHead(302, { Location: panelUrl }).end();
    else response.writeHead(404).end();
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  console.log(`Open http://127.0.0.1:${server.address().port}/ and enter ${licenses[0]}. Ctrl-C stops.`);
  console.log(`The emulator's panel is at ${panelUrl}`);
}
