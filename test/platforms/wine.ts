import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createFolder, type Folder } from '../package/folder.js';
import type { Launcher } from '../package/run-job.js';
import { fromDebian } from './need.js';

const FOLDER = join(homedir(), '.cache/blazeauth-session/windows-node');
const node = process.env.WINDOWS_NODE ?? join(FOLDER, 'node.exe');
const program = fromDebian('wine wine64', 'wine');

/** A Windows of its own, which lasts as long as this process. */
async function boot() {
  const home = createFolder();
  // Without the overrides, Wine offers to download Mono and Gecko.
  const env = {
    ...process.env,
    WINEPREFIX: join(home.path, 'prefix'),
    WINEDLLOVERRIDES: 'mscoree=;mshtml=',
    WINEDEBUG: '-all',
  };
  let runs = 0;

  /** Windows Node cannot write to a Unix pipe, so its output goes to files, and one is read as it grows. */
  async function run(cwd: string, args: string[], onLine: (line: string) => void = () => {}) {
    const [out, err] = ['out', 'err'].map((name) => join(home.path, `${name}-${runs++}`));
    const files = [openSync(out, 'a'), openSync(err, 'a')];
    const child = spawn(program.path!, args, { cwd, env, stdio: ['ignore', ...files], timeout: 600_000 });
    files.forEach((file) => closeSync(file));
    let told = 0;
    const read = () => {
      const lines = readFileSync(out, 'utf8').split(/\r?\n/).slice(told, -1);
      told += lines.length;
      for (const line of lines) onLine(line);
    };
    const reading = setInterval(read, 50);
    const [code] = await once(child, 'exit').finally(() => clearInterval(reading));
    read();
    return { code, stdout: readFileSync(out, 'utf8'), stderr: readFileSync(err, 'utf8') };
  }

  await run(home.path, ['wineboot', '-i']);
  await run(home.path, ['winecfg', '-v', 'win10']);
  const runNode = (project: Folder, args: string[], onLine?: (line: string) => void) =>
    run(project.path, [node, ...args], onLine);
  return {
    runNode,
    launcherOf:
      (project: Folder): Launcher =>
      async (args, onLine) => {
        const { code, stdout, stderr } = await runNode(project, args, onLine);
        if (code !== 0) throw new Error(`${args[0]} ended with ${code}\n${stdout}${stderr}`);
      },
    /** Waits until Wine has let go of the prefix. */
    shutDown: () => home.run('wineserver', ['--wait'], env),
  };
}

export const wine = {
  boot,
  needs: [
    program,
    {
      what: 'node.exe (or set WINDOWS_NODE to one)',
      path: existsSync(node) ? node : undefined,
      install: `micromamba create -y -p ${FOLDER} --platform win-64 -c conda-forge --no-deps nodejs=22`,
    },
  ],
};
