import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createFolder, type Folder } from './folder.js';
import { manifest, root } from './manifest.js';

/** Packs a copy of the built checkout. The copy has no `prepare` script, which would build again. */
export async function packBuilt() {
  const copy = createFolder();
  for (const name of [...manifest.files, 'README.md', 'LICENSE']) {
    if (existsSync(join(root, name))) cpSync(join(root, name), join(copy.path, name), { recursive: true });
  }
  copy.write('package.json', { ...manifest, scripts: {} });
  const [{ filename }] = JSON.parse(await copy.run('npm', ['pack', '--json', '--offline']));
  return join(copy.path, filename);
}

/**
 * A project with the packed package unpacked in it, made without a registry. Beside the declared dependencies
 * it has only the `extras`, so whatever else the package needs is missed here as it would be by a user.
 */
export async function createConsumer(extras: string[] = []) {
  const project = createFolder();
  const installed = join(project.path, 'node_modules', manifest.name);
  const tarball = await packBuilt();
  mkdirSync(installed, { recursive: true });
  await project.run('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1']);
  project.write('package.json', { private: true, type: 'module' });
  lend(project, [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }), ...extras]);
  return { ...project, installed, tarball };
}

function lend(project: Folder, names: string[]) {
  for (const name of names) {
    const link = join(project.path, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    // Through a link, `ws` would find the native addon that a benchmark's dependency brings.
    if (name === 'ws') cpSync(join(root, 'node_modules', name), link, { recursive: true });
    else symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
}

/** The compiler's complaints about these files of a project, one to an entry. */
export async function typeErrors(project: Folder, files: string[], compilerOptions: object) {
  const defaults = { strict: true, noEmit: true, target: 'ES2022', module: 'NodeNext', types: [] };
  project.write('tsconfig.json', { compilerOptions: { ...defaults, ...compilerOptions }, files });
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  return project.run(process.execPath, [tsc, '--pretty', 'false']).then(
    () => [],
    (error): string[] => (error.stdout || error.message).trim().split(/\n(?=\S)/),
  );
}
