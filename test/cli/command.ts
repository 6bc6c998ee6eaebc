// Runs the built command in a process of its own, with a config folder of its own, aimed at loopback.
import { spawn, spawnSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startEmulator, type EmulatorOptions } from '../../src/emulator/index.js';
import { defer } from '../support/harness.js';

export const CLI = fileURLToPath(new URL('../../dist/esm/cli.js', import.meta.url));

const hangsUp = createServer((link) => link.destroy()).listen(0, '127.0.0.1');
await once(hangsUp.unref(), 'listening');
/** A host and port that hangs up on everyone. It is the balancer of any run that names no other. */
export const DEAD_END = `127.0.0.1:${(hangsUp.address() as AddressInfo).port}`;

const IN_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])) % 256)';
export const hasTerminal = spawnSync('python3', ['-c', 'import pty']).status === 0;
/** The exit code of a run in a terminal that died of SIGINT: Python's -2, as a byte. */
export const DIED_OF_SIGINT = 254;

export interface RunOptions {
  env?: Record<string, string>;
  /** Standard input, which is then closed. */
  input?: string | Uint8Array;
  /** Runs it in a pseudo-terminal, whose screen is `stdout`. */
  terminal?: boolean;
  /** A file descriptor for standard output. */
  stdout?: number;
  nodeFlags?: string[];
  cwd?: string;
}

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'blazeauth-cli-'));
  defer(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function tempFile(content: string | Uint8Array) {
  const path = join(tempFolder(), 'saved.txt');
  writeFileSync(path, content);
  return path;
}

export function start(
  args: string[],
  { env, input, terminal, stdout, nodeFlags = [], cwd }: RunOptions = {},
) {
  const config = tempFolder();
  const command = [process.execPath, ...nodeFlags, CLI, ...args];
  const [file, ...rest] = terminal ? ['python3', '-c', IN_TERMINAL, ...command] : command;
  const inherited = Object.entries(process.env).filter(([name]) => !/^BLAZEAUTH_|COLOR/.test(name));
  const child = spawn(file!, rest, {
    cwd,
    stdio: ['pipe', stdout ?? 'pipe', 'pipe'],
    env: {
      ...Object.fromEntries(inherited),
      ...(process.platform === 'darwin' && { HOME: config }),
      XDG_CONFIG_HOME: config,
      APPDATA: config,
      TERM: 'xterm',
      BROWSER: 'none',
      BLAZEAUTH_BALANCER_URL: `http://${DEAD_END}/`,
      ...env,
    },
  });
  defer(() => child.kill('SIGKILL'));
  child.stdin!.on('error', () => {});
  if (input !== undefined) child.stdin!.end(input);

  const changes = new EventEmitter();
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const text = (name: keyof typeof chunks) => Buffer.concat(chunks[name]).toString();
  for (const name of ['stdout', 'stderr'] as const) {
    child[name]?.on('data', (chunk) => chunks[name].push(chunk) && changes.emit('data'));
  }
  const done = once(child, 'close').then(([code, signal]) => ({
    code,
    signal,
    stdout: text('stdout'),
    stderr: text('stderr'),
    bytes: Buffer.concat(chunks.stdout),
    get json() {
      return this.stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    },
  }));

  /** The first match in all that it has printed or will print. */
  async function until(pattern: RegExp, name: keyof typeof chunks = 'stdout') {
    while (!pattern.test(text(name))) {
      const ended = await Promise.race([once(changes, 'data').then(() => undefined), done]);
      if (ended && !pattern.test(ended[name]))
        throw new Error(`No ${pattern} in: ${ended.stdout}${ended.stderr}`);
    }
    return pattern.exec(text(name))!;
  }
  return { child, done, until, type: (keys: string) => child.stdin!.write(keys) };
}

export function run(args: string[], options: RunOptions = {}) {
  return start(args, { input: '', ...options }).done;
}

/** An emulator, the flags that reach it, and those that also sign in with the sample license. */
export async function served(options: EmulatorOptions = {}) {
  const emulator = await startEmulator({ rateLimit: false, ...options });
  defer(() => emulator.close());
  const { balancerUrl, apiKey, dialect, sample } = emulator;
  const aim = ['--balancer-url', balancerUrl, '--api-key', apiKey, '--dialect', dialect];
  return {
    emulator,
    sample,
    aim,
    licensed: [...aim, '--client-id', 'test-device', '--license', sample.license],
  };
}
