import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** A program that a platform's tests need. */
export interface Need {
  readonly what: string;
  /** Undefined when it is missing. */
  readonly path: string | undefined;
  /** The command that installs it. */
  readonly install: string;
}

/** The first of these programs that is on the PATH, which these packages of Debian provide. */
export function fromDebian(packages: string, ...names: string[]): Need {
  const folders = process.env.PATH!.split(delimiter);
  return {
    what: names[0],
    path: names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync),
    install: `sudo apt-get install --no-install-recommends ${packages}`,
  };
}
