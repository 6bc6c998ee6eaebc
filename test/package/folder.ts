import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

// Under `npm test` these aim a child npm at this checkout rather than at its own folder.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package_|lifecycle_|config_local_prefix)/.test(name),
  ),
);

const made: string[] = [];
process.once('exit', () => made.forEach((path) => rmSync(path, { recursive: true, force: true })));

/** An empty temporary folder, removed when the process exits. */
export function createFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'blazeauth-package-')));
  made.push(path);
  return {
    path,

    write(file: string, content: string | object) {
      mkdirSync(dirname(join(path, file)), { recursive: true });
      writeFileSync(join(path, file), typeof content === 'string' ? content : JSON.stringify(content));
    },

    /** Runs a program here and gives its stdout. If it fails, the error holds all that it printed. */
    run(program: string, args: string[], extraEnv = {}) {
      return new Promise<string>((resolve, reject) => {
        const options = { cwd: path, env: { ...env, ...extraEnv }, timeout: 540_000, maxBuffer: 2 ** 26 };
        execFile(program, args, options, (error, stdout, stderr) => {
          if (!error) return resolve(stdout);
          const cause = `${program} ${args.join(' ')} ended with ${error.code ?? error.signal}`;
          reject(Object.assign(new Error(`${cause}\n${stdout}${stderr}`), { stdout }));
        }).stdin!.end();
      });
    },
  };
}

export type Folder = ReturnType<typeof createFolder>;
