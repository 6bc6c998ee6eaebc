import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder } from './folder.js';

export const QUIET = ['--no-audit', '--no-fund', '--prefer-offline'];
export const NO_PHONING_HOME = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

export function lazy<Value>(make: () => Promise<Value>) {
  let value: Promise<Value> | undefined;
  return () => (value ??= make());
}

/** A new project with these packages from npm, and with the programs in `jobs/`. */
export async function projectWith(...specs: string[]) {
  const project = createFolder();
  project.write('package.json', { private: true });
  await project.run('npm', ['install', ...QUIET, ...specs]);
  for (const file of readdirSync(new URL('jobs', import.meta.url))) {
    cpSync(new URL(`jobs/${file}`, import.meta.url), join(project.path, file));
  }
  return project;
}
