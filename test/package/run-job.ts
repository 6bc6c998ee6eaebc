import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import * as assert from 'uvu/assert';
import { startEmulator, type Emulator } from '../../src/emulator/index.js';
import { CLIENT_ID, defer } from '../support/harness.js';
import { createFolder, type Folder } from './folder.js';
import { NO_PHONING_HOME } from './projects.js';

/** Runs a script in some runtime, tells `onLine` what it prints, and resolves once it has ended well by itself. */
export type Launcher = (args: string[], onLine: (line: string) => void) => Promise<void>;

export function launcherOf(project: Folder, program: string, flags: string[] = []): Launcher {
  const home = createFolder().path;
  return async (args, onLine) => {
    const job = spawn(program, [...flags, ...args], {
      cwd: project.path,
      env: { ...process.env, ...NO_PHONING_HOME, HOME: home, XDG_CONFIG_HOME: home },
      stdio: ['ignore', 'pipe', 'inherit'],
      timeout: 120_000,
    });
    createInterface(job.stdout).on('line', onLine);
    assert.equal(await once(job, 'close'), [0, null]);
  };
}

/** An emulator, what a job needs to know of it, and what a job may ask of it. */
export async function stageFor(dialect: Emulator['dialect']) {
  const emulator = await startEmulator({ dialect, rateLimit: false });
  defer(() => emulator.close());
  const { license, file } = emulator.sample;
  const options = { ...emulator.options, apiKey: emulator.apiKey, clientId: CLIENT_ID, license };
  const actions = new Map<string, () => unknown>([
    ['cut', () => emulator.faults.drop()],
    ['pause', () => emulator.panel.pauseLicense(license)],
    ['unpause', () => emulator.panel.unpauseLicense(license)],
  ]);
  return { emulator, actions, setting: { options, file, checksum: emulator.file(file).checksum } };
}

/** Runs the main job, doing as it asks, and gives its last line. */
export async function mainJob(launch: Launcher, dialect: Emulator['dialect']) {
  const { emulator, actions, setting } = await stageFor(dialect);
  let last;
  await launch(['main-job.mjs', JSON.stringify(setting)], (line) => {
    if (actions.has(line)) actions.get(line)!();
    else last = line;
  });
  await emulator.waitFor({ kind: 'close', code: 1000, by: 'client' });
  return last;
}

/** Starts an application four times on one device, and checks what it remembers. */
export async function licensingJob(launch: Launcher) {
  const { emulator, actions, setting } = await stageFor('flat');
  async function start(...steps: string[]) {
    const lines: string[] = [];
    await launch(['licensing-job.mjs', JSON.stringify(setting), ...steps], (line) =>
      actions.has(line) ? actions.get(line)!() : lines.push(line),
    );
    return lines;
  }
  assert.equal(await start('look', 'activate'), ['signedOut', 'active pro']);
  assert.equal(await start('refresh', 'pause', 'unpause', 'refresh'), [
    'active pro',
    'locked paused',
    'active pro',
    'active pro',
  ]);
  assert.is(new Set(emulator.packets('initialize').map(({ fields }) => fields.client_id)).size, 1);
  emulator.faults.refuseHandshakes(503);
  assert.equal(await start('refresh', 'signOut'), ['active pro', 'signedOut']);
  assert.equal(await start('look'), ['signedOut']);
}
