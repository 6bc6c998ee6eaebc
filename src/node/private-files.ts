// Files and folders that only their user can read, also when that user runs the program under `sudo`.
import type { Stats } from 'node:fs';
import { lchown, lstat, mkdir, open, stat, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** The path itself if it is there, even as a broken link, or else the closest of its ancestors that can be seen. */
export async function closestExisting(path: string): Promise<string> {
  const isThere = dirname(path) === path || (await lstat(path).catch(() => false));
  return isThere ? path : closestExisting(dirname(path));
}

/** Whom root gives a new entry of this folder to, so that the folder's owner can still use it. */
async function heirOf(folder: string): Promise<Stats | undefined> {
  return process.geteuid?.() === 0 ? stat(folder) : undefined;
}

/** Makes the folder and its missing ancestors, so that they outlast a power cut. */
export async function makeFolder(folder: string): Promise<void> {
  if ((await closestExisting(folder)) === folder) return;
  const parent = dirname(folder);
  await makeFolder(parent);
  try {
    await mkdir(folder, 0o700);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return;
    throw error;
  }
  const heir = await heirOf(parent);
  // Some file systems have no owners.
  if (heir) await lchown(folder, heir.uid, heir.gid).catch(() => {});
  await syncFolder(parent);
}

/** Opens a file that must not exist yet. */
export async function createFile(path: string): Promise<FileHandle> {
  const heir = await heirOf(dirname(path));
  const file = await open(path, 'wx', 0o600);
  if (heir) await file.chown(heir.uid, heir.gid).catch(() => {});
  return file;
}

/** A file's name is on the disk only once its folder is. Windows and some file systems cannot sync a folder. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => {});
  await handle?.sync().catch(() => {});
  await handle?.close();
}
