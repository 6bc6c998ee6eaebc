import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import * as assert from 'uvu/assert';
import { WebSocketServer } from 'ws';
import { sample } from '../../src/emulator/data/sample.js';
import { startEmulator } from '../../src/emulator/index.js';
import { CLIENT_ID, defer, rejection, suiteOf } from '../support/harness.js';
import { createConsumer } from './consumer.js';
import { createFolder } from './folder.js';
import { manifest } from './manifest.js';
import { SAMPLE_PACKAGES, samplesIn } from './pages.js';

const test = suiteOf("the manual's samples, run", 400_000);

const COMMAND = `npx ${manifest.name} `;
/** These go on until they are stopped, and count as working once they have printed a result. */
const ENDLESS = /^(watch|emulate|inspect)\b|--inspect/;

const project = await createConsumer(SAMPLE_PACKAGES);
cpSync(new URL('jobs', import.meta.url), project.path, { recursive: true });

// Samples use the default addresses. This copy of the package takes them from the environment, and knows no others.
for (const file of readdirSync(join(project.installed, 'dist'), { recursive: true })) {
  if (!/\.c?js$/.test(file)) continue;
  const path = join(project.installed, 'dist', file);
  const aimed = readFileSync(path, 'utf8')
    .replace(/(["'])https:\/\/[\w.]+\.blazeauth\.net.*?\1/g, 'process.env.SAMPLE_BALANCER')
    .replace(/(["'])wss:\/\/[\w.]+\.blazeauth\.net.*?\1/g, 'process.env.SAMPLE_ENVELOPE');
  writeFileSync(path, aimed);
}

/** A new user's machine and the servers that it talks to. */
async function stage() {
  const files = { [sample.file]: { size: 300_000 }, 'config.json': '{}' };
  const [emulator, envelope] = await Promise.all(
    ['flat', 'envelope'].map((dialect) => startEmulator({ dialect, files })),
  );
  defer(() => Promise.all([emulator.close(), envelope.close()]));
  const home = createFolder();
  const env = {
    PATH: process.env.PATH,
    HOME: home.path,
    BROWSER: 'none',
    LICENSE_KEY: sample.license,
    PORT: '0',
    NODE_OPTIONS: `--require ${JSON.stringify(join(project.path, 'loopback-only.cjs'))}`,
    SAMPLE_BALANCER: emulator.balancerUrl,
    SAMPLE_ENVELOPE: envelope.endpoint,
    SAMPLE_GIVEN: JSON.stringify({ apiKey: emulator.apiKey, clientId: CLIENT_ID, license: sample.license }),
  };
  return { emulator, home, env };
}

/** Resolves with what it printed if it ends well, or once `isEnough` says so. */
async function run(args: string[], cwd: string, env: object, isEnough: (printed: string) => unknown) {
  const child = spawn(args[0], args.slice(1), { cwd, env, timeout: 360_000 });
  let [printed, complaints, wasEnough] = ['', '', false];
  child.stdout
    .setEncoding('utf8')
    .on('data', (text) => (printed += text) && isEnough(printed) && (wasEnough = child.kill()));
  child.stderr.setEncoding('utf8').on('data', (text) => (complaints += text));
  const [code, signal] = await once(child, 'close');
  assert.ok(code === 0 || wasEnough, `It ended with ${code ?? signal}\n${printed}${complaints}`);
  return printed;
}

/** Stands in for example.com and for an inspector: it answers one message with the same, and closes. */
async function startEcho() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (socket) =>
    socket.once('message', (data, binary) => socket.send(data, { binary }, () => socket.close(1000))),
  );
  await once(server, 'listening');
  defer(() => server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** Only types and JSX are taken out, so the rest has to run on this Node as it stands. */
async function runScript(code: string, loader = 'ts', page?: string) {
  const { emulator, env } = await stage();
  const echo = await startEcho();
  const aimed = code.replaceAll('wss://example.com', `ws://${echo}`).replaceAll('127.0.0.1:8900', echo);
  const compile = (text: string) => transformSync(text, { loader, jsx: 'automatic' }).code;
  project.write('sample.mjs', compile(aimed));
  // A sample may import what another on its page exports.
  for (const [, name, file] of code.matchAll(/import { (\w+) } from '\.\/(.*)'/g)) {
    const other = samplesIn('ts', 'js').find(
      (each) => each.page === page && each.code.includes(`export const ${name} `),
    );
    project.write(file, compile(other.code));
  }
  const printed = await run([process.execPath, 'sample-job.mjs', 'sample.mjs'], project.path, env, (text) => {
    if (text.endsWith('release\n')) emulator.panel.setVersion('2.0');
  });
  for (const [, promised] of code.matchAll(/console\.log\(.*\); \/\/ (?:includes )?(.*)/g)) {
    assert.ok(printed.includes(promised), `It does not print ${promised}, but:\n${printed}`);
  }
}

async function runCommand(line: string) {
  const { emulator, home, env } = await stage();
  home.write('license.txt', sample.license);
  for (const { code } of samplesIn('json').filter(({ code }) => code.includes('"licenses"')))
    home.write('seed.json', code);
  const cli = join(project.installed, manifest.bin[manifest.name]);
  const given = {
    BLAZEAUTH_API_KEY: emulator.apiKey,
    ...(!/--(license|login|email)/.test(line) && { BLAZEAUTH_LICENSE: sample.license }),
  };
  await run(
    ['sh', '-c', `exec "$0" "$1" ${line}`, process.execPath, cli],
    home.path,
    { ...env, ...given },
    () => ENDLESS.test(line),
  );
}

for (const { place, page, language, code, canRun } of samplesIn('ts', 'tsx', 'js', 'jsx', 'sh')) {
  if (!canRun) console.log(`REPORT: ${place} is not run`);
  else if (language !== 'sh') test(place, () => runScript(code, language, page));
  else {
    const lines = code
      .replaceAll('\\\n', '')
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => line.startsWith(COMMAND));
    for (const line of lines) test(`${place}: ${line}`, () => runCommand(line.slice(COMMAND.length)));
  }
}

test('a sample fails if it throws, or prints something other than its comment says', async () => {
  await rejection(runScript("await session.getVariable('missing');"), { message: /VariableNotFound/ });
  await rejection(runScript('console.log(session.state); // closed'), { message: /does not print closed/ });
  await rejection(runCommand('var missing'), { message: /ended with 1/ });
});

test.run();
