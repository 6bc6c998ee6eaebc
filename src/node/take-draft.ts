import { readdir, unlink, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf, createFile } from './private-files.js';

export interface Draft {
  readonly path: string;
  readonly file: FileHandle;
  /** Lets the next writer in. It never rejects. */
  discard(): Promise<void>;
}

/**
 * Makes an empty file beside `path`, which is also a lock between processes: it resolves only once this draft is the
 * only one. A draft whose process has died, or that has been in the way for `staleAfter` ms, is deleted. Renaming it
 * then fails, so a writer that was stuck can never land late.
 */
export async function takeDraft(path: string, staleAfter: number): Promise<Draft> {
  const firstSeen = new Map<string, number>();
  const isStale = (name: string): boolean => {
    if (!firstSeen.has(name)) firstSeen.set(name, performance.now());
    return performance.now() - (firstSeen.get(name) ?? 0) >= staleAfter;
  };
  for (let round = 1; ; round++) {
    const own = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    const file = await createFile(own);
    async function discard(): Promise<void> {
      await file.close().catch(() => {});
      await unlink(own).catch(() => {});
    }
    let isOnly = false;
    try {
      isOnly = await isOnlyDraft(path, own, isStale);
      if (isOnly) return { path: own, file, discard };
    } finally {
      if (!isOnly) await discard();
    }
    await new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(100, 5 * round)));
  }
}

async function isOnlyDraft(path: string, own: string, isStale: (name: string) => boolean): Promise<boolean> {
  const prefix = `${basename(path)}.`;
  let isOnly = true;
  for (const name of await readdir(dirname(path))) {
    const pid = name.startsWith(prefix) && /^(\d+)-\w*\.tmp$/.exec(name.slice(prefix.length))?.[1];
    if (!pid || name === basename(own)) continue;
    if (isRunning(Number(pid)) && !isStale(name)) isOnly = false;
    else await removeIfPresent(join(dirname(path), name));
  }
  return isOnly;
}

export async function removeIfPresent(path: string): Promise<void> {
  await unlink(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
  });
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
