// Runs shout.mjs as its user would, each time in a new process, against the emulator: npm run example:cli
import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startEmulator } from 'blazeauth-session/testing';

const tool = fileURLToPath(new URL('shout.mjs', import.meta.url));
const emulator = await startEmulator();
const { faults, panel, sample } = emulator;
// The tool keeps its license and its downloads here, and not in your own folders.
const home = await mkdtemp(join(tmpdir(), 'shout-'));
const env = {
  ...process.env,
  HOME: home,
  APPDATA: home,
  XDG_CONFIG_HOME: home,
  BLAZEAUTH_API_KEY: emulator.apiKey,
  BLAZEAUTH_BALANCER_URL: emulator.options.balancerUrl,
};

async function shout(...args) {
  console.log(`$ shout ${args.join(' ')}`);
  const output = await new Promise((resolve) => {
    execFile(process.execPath, [tool, ...args], { env, cwd: home }, (_, stdout, stderr) =>
      resolve(stdout + stderr),
    );
  });
  console.log(output.trimEnd());
}

try {
  await shout('say', 'hello');
  await shout('activate', 'NOT-A-REAL-KEY');
  await shout('activate', sample.license);

  console.log('# The service goes down');
  const restore = faults.failLookups(100);
  await shout('say', 'hello');
  restore();

  console.log('# It is back, and the vendor pauses the license');
  panel.pauseLicense(sample.license);
  await shout('status');
  await shout('say', 'hello');

  console.log('# The vendor unpauses it');
  panel.unpauseLicense(sample.license);
  await shout('say', 'hello');
  await shout('update');

  console.log('# The vendor publishes a new version');
  panel.setVersion('1.10.0');
  await shout('status');
  await shout('update');
  await shout('sign-out');
} finally {
  await emulator.close();
  await rm(home, { recursive: true });
}
