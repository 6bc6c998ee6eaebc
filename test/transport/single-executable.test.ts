import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import * as assert from 'uvu/assert';
import { temporaryFolder } from '../download/ways.js';
import { createCertificate } from '../support/certificates.js';
import { defer, idle, suiteOf } from '../support/harness.js';
import { startProxy } from '../support/proxy.js';

const test = suiteOf('a single executable');

const APP = `
  import { openSession } from 'blazeauth-session';
  import { downloadToFile } from 'blazeauth-session/node';
  openSession(JSON.parse(process.env.OPTIONS)).then(async (session) => {
    console.log((await downloadToFile(session, 'update.bin', 'update.bin')).size);
    await session.shutdown({ timeout: 0 });
  });`;

/** Runs a bundle as a single executable with `useCodeCache` does: no `import()`, and only Node's own modules. */
const HOST = `
  const code = require('node:fs').readFileSync('bundle.cjs', 'utf8');
  const load = (name) => require(name.replace(/^(node:)?/, 'node:'));
  require('node:vm').compileFunction(code, ['require', 'exports', 'module'])(load, {}, {});`;

test('a bundle that may import nothing signs in and downloads through a proxy', async () => {
  const { key, cert } = createCertificate();
  const proxy = await startProxy();
  defer(proxy.close);
  const { emulator, identity } = await idle({ tls: { key, cert } });
  const cwd = temporaryFolder();
  await build({
    stdin: { contents: APP, resolveDir: fileURLToPath(new URL('../..', import.meta.url)) },
    outfile: join(cwd, 'bundle.cjs'),
    bundle: true,
    platform: 'node',
  });
  writeFileSync(join(cwd, 'host.cjs'), HOST);
  const { license } = emulator.sample;
  const options = { ...emulator.options, ...identity, license, proxy: proxy.url, tls: { extraCa: cert } };
  const env = { ...process.env, OPTIONS: JSON.stringify(options) };
  const { stdout } = await promisify(execFile)(process.execPath, ['host.cjs'], { cwd, env });
  assert.equal([stdout, proxy.tunnels.length], ['300000\n', 3]);
});

test.run();
