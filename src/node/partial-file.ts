import { randomBytes } from 'node:crypto';
import { lstat, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

/** Enough of a checksum to tell the versions of one file apart. */
const CHECKSUM_DIGITS = 16;
const NO_CHECKSUM = 'unsummed';
const SUFFIX = /^\.(unsummed|[\da-f]{16})(?:\.((\d+)-[\da-f]{8}))?\.part$/;

/** The owners that are writing through this copy of the module. */
const busy = new Set<string>();

/**
 * The name of a download's partial file: `<target>.<checksum>.<owner>.part` while it is being written, and the
 * same without the owner afterwards. A file is claimed by renaming it, so two downloads never write to one.
 */
export class PartialFile {
  readonly #target: string;
  readonly #owner = `${process.pid}-${randomBytes(4).toString('hex')}`;
  #label = NO_CHECKSUM;

  constructor(target: string) {
    this.#target = target;
  }

  get path(): string {
    return `${this.#target}.${this.#label}.${this.#owner}.part`;
  }

  /** The first digits of the checksum of the file that this is a part of. */
  get checksum(): string | undefined {
    return this.#label === NO_CHECKSUM ? undefined : this.#label;
  }

  /** Takes over one partial file that nobody is writing, if one is wanted, and deletes the others. */
  async claim(isWanted: boolean): Promise<boolean> {
    busy.add(this.#owner);
    const folder = dirname(this.#target);
    const name = basename(this.#target);
    let isClaimed = false;
    for (const entry of await readdir(folder)) {
      const [, label, owner, pid] = (entry.startsWith(name) && SUFFIX.exec(entry.slice(name.length))) || [];
      const path = join(folder, entry);
      // Not through a link, which could lead the writes to any other file.
      const stats = label ? await lstat(path).catch(() => {}) : undefined;
      if (!label || !stats?.isFile() || (owner && isWriting(owner, Number(pid), stats.ctimeMs))) continue;
      if (isWanted && !isClaimed) isClaimed = await this.#takeOver(path, label);
      else await rm(path, { force: true }).catch(() => {});
    }
    return isClaimed;
  }

  async relabel(checksum: string | undefined): Promise<void> {
    const label = checksum?.slice(0, CHECKSUM_DIGITS) ?? NO_CHECKSUM;
    if (label !== this.#label) await this.#move(this.path, label);
  }

  /** Leaves the file for a later download to claim, or deletes it if it is still there. */
  async release(isKept: boolean): Promise<void> {
    try {
      if (isKept) await rename(this.path, `${this.#target}.${this.#label}.part`);
      else await rm(this.path, { force: true });
    } finally {
      busy.delete(this.#owner);
    }
  }

  /** False if another download was quicker. */
  #takeOver(path: string, label: string): Promise<boolean> {
    return this.#move(path, label).then(
      () => true,
      () => false,
    );
  }

  async #move(from: string, label: string): Promise<void> {
    await rename(from, `${this.#target}.${label}.${this.#owner}.part`);
    this.#label = label;
  }
}

function isWriting(owner: string, pid: number, changedAt: number): boolean {
  // A container gives every run the same process id, and a process's threads share theirs.
  if (pid === process.pid) return busy.has(owner) || changedAt > Date.now() - process.uptime() * 1000;
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
