import { createHash, randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import { chmod, lstat, readdir, rename, utimes } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { cutToBytes } from './file-names.js';
import { removeFile, retryWhileLocked } from './retry-while-locked.js';

/** Enough of a checksum to tell the versions of one file apart. */
const CHECKSUM_DIGITS = 16;
const NO_CHECKSUM = 'unsummed';
const SUFFIX = /\.(unsummed|[\da-f]{16})(?:\.((\d+)-[\da-f]{8}))?\.part$/;
/** With the longest suffix, this fits the shortest limit in common use: the 143 bytes of eCryptfs. */
const MAX_STEM_BYTES = 100;
/** Process ids are reused, so a file that has lain untouched for this long has no writer, whoever has the id now. */
const LONGEST_SILENCE = 3_600_000;

/** The owners that are writing through this copy of the module. */
const busy = new Set<string>();
/** The owners of this copy whose file was locked when they left, and so still has their name. */
const departed = new Set<string>();

interface Found {
  readonly path: string;
  readonly label: string;
  readonly stats: Stats;
}

/**
 * The name of a download's partial file: `<target>.<checksum>.<owner>.part` while it is being written, and the
 * same without the owner afterwards. A file is claimed by renaming it, so two downloads never write to one.
 */
export class PartialFile {
  readonly #target: string;
  readonly #stem: string;
  readonly #owner = `${process.pid}-${randomBytes(4).toString('hex')}`;
  #label = NO_CHECKSUM;
  #canBeFound = true;

  constructor(target: string) {
    this.#target = target;
    this.#stem = stemOf(target);
  }

  get path(): string {
    return this.#pathOf(this.#label);
  }

  /** The first digits of the checksum of the file that this is a part of. */
  get checksum(): string | undefined {
    return this.#label === NO_CHECKSUM ? undefined : this.#label;
  }

  /** Takes over the newest partial file that nobody is writing, if one is wanted, and deletes the others. */
  async claim(isWanted: boolean): Promise<boolean> {
    busy.add(this.#owner);
    let isClaimed = false;
    for (const found of await this.#findIdle()) {
      if (isWanted && !isClaimed) isClaimed = await this.#takeOver(found);
      else await removeFile(found.path).catch(() => {});
    }
    return isClaimed;
  }

  async relabel(checksum: string | undefined): Promise<void> {
    const label = checksum?.slice(0, CHECKSUM_DIGITS) ?? NO_CHECKSUM;
    if (label !== this.#label) await this.#move(this.path, label);
  }

  /** Makes this file the target, and deletes what other downloads have left of it meanwhile. */
  async publish(): Promise<void> {
    await retryWhileLocked(() => rename(this.path, this.#target));
    await this.claim(false).catch(() => {});
    busy.delete(this.#owner);
  }

  /** Leaves the file for a later download to claim, or deletes it if it is there. It never rejects. */
  async release(isKept: boolean): Promise<void> {
    const idlePath = `${this.#stem}.${this.#label}.part`;
    try {
      // In a folder that refused the file, deleting it would be refused too, and be taken for a lock.
      if (await lstat(this.path).catch(() => {}))
        await (isKept && this.#canBeFound
          ? retryWhileLocked(() => rename(this.path, idlePath))
          : removeFile(this.path));
    } catch {
      departed.add(this.#owner);
    }
    busy.delete(this.#owner);
  }

  #pathOf(label: string): string {
    return `${this.#stem}.${label}.${this.#owner}.part`;
  }

  /** This target's partial files that nobody is writing, the newest first. */
  async #findIdle(): Promise<Found[]> {
    const entries = await readdir(dirname(this.#target)).catch((error: NodeJS.ErrnoException) => {
      // A drop box can be written to but not listed.
      if (error.code !== 'EACCES' && error.code !== 'EPERM') throw error;
      this.#canBeFound = false;
      return [];
    });
    const found = new Map<string, Found>();
    for (const entry of entries) {
      const [suffix, label, owner, pid] = SUFFIX.exec(entry) ?? [];
      if (!label) continue;
      // Only the file system knows which spellings name one file, so it is asked for each suffix under our name.
      for (const path of new Set([this.#stem + suffix, this.#target + suffix])) {
        // Not through a link, which could lead the writes to any other file.
        const stats = await lstat(path).catch(() => {});
        if (stats?.isFile() && !(owner && isWriting(owner, Number(pid), stats)))
          found.set(path, { path, label, stats });
      }
    }
    return [...found.values()].sort((one, other) => other.stats.mtimeMs - one.stats.mtimeMs);
  }

  /** False if another download was quicker. */
  async #takeOver({ path, label, stats }: Found): Promise<boolean> {
    // Under our name it must not look forsaken. And it may have been given the mode of a read-only target.
    await utimes(path, new Date(), new Date()).catch(() => {});
    if (!(stats.mode & 0o200)) await chmod(path, stats.mode | 0o200).catch(() => {});
    return this.#move(path, label).then(
      () => true,
      () => false,
    );
  }

  async #move(from: string, label: string): Promise<void> {
    await retryWhileLocked(() => rename(from, this.#pathOf(label)));
    this.#label = label;
  }
}

/** A long name leaves no room for a suffix, so its end gives way to `~1` (this scheme's version) and a digest. */
function stemOf(target: string): string {
  const name = basename(target);
  if (Buffer.byteLength(name) <= MAX_STEM_BYTES) return target;
  const digest = createHash('sha256').update(name.normalize().toLowerCase()).digest('hex');
  const mark = `~1-${digest.slice(0, 16)}`;
  return join(dirname(target), cutToBytes(name, MAX_STEM_BYTES - mark.length) + mark);
}

function isWriting(owner: string, pid: number, { ctimeMs, mtimeMs }: Stats): boolean {
  if (busy.has(owner)) return true;
  if (departed.has(owner) || Date.now() - mtimeMs > LONGEST_SILENCE) return false;
  // A container gives every run the same process id, and a process's threads share theirs.
  if (pid === process.pid) return ctimeMs > Date.now() - process.uptime() * 1000;
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
