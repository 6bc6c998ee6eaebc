// Runs one downloadToFile in a process of its own, on the built package, as an application would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Emulator } from '../../src/emulator/index.js';
import { CLIENT_ID, defer } from '../support/harness.js';
import { NAME } from './ways.js';

// It never calls process.exit, so it ends only if nothing is left open.
const PROGRAM = `
  import { openSession } from 'blazeauth-session';
  import { downloadToFile } from 'blazeauth-session/node';
  const { options, name, path } = JSON.parse(process.argv[1]);
  const session = await openSession(options);
  const outcome = await downloadToFile(session, name, path, { timeout: 600_000 })
    .catch(({ code, message }) => ({ code, message }));
  await session.shutdown();
  console.log(JSON.stringify(outcome));
`;

/** `prelude` is a shell command that runs in the same process, before Node does. */
export function saveInChild(emulator: Emulator, path: string, prelude = ':') {
  const { apiKey, sample } = emulator;
  const options = { ...emulator.options, apiKey, clientId: CLIENT_ID, license: sample.license };
  const command = [
    process.execPath,
    '--input-type=module',
    '-e',
    PROGRAM,
    JSON.stringify({ options, name: NAME, path }),
  ];
  const child = spawn('sh', ['-c', `${prelude}; exec "$@"`, 'sh', ...command], {
    env: { ...process.env, TARGET: path },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  defer(() => child.kill('SIGKILL'));
  let outcome;
  createInterface(child.stdout).on('line', (line) => (outcome = JSON.parse(line)));
  return { child, ended: once(child, 'close').then(([exitCode]) => ({ exitCode, ...outcome })) };
}
