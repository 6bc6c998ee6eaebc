import { mkdir, open, readFile, readdir, rename, unlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { retryWhileLocked } from '../../node/retry-while-locked.js';
import type { LicenseStore } from '../record/store.js';

// A write takes milliseconds, so a draft that lasts this long belongs to a process that is stuck.
const PATIENCE = 2_000;
// Elsewhere a refused permission is meant, and waiting would only hold up the start.
const LOCK_CODES = ['EBUSY', ...(process.platform === 'win32' ? ['EPERM', 'EACCES'] : [])];

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';
const pause = (delay: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, delay));

/** One file that only its user can read, shared by any number of processes. `pathOf` is asked at each use. */
export function fileStore(pathOf: () => string): LicenseStore {
  return {
    load: async () => read(pathOf()),
    save: async (text) => void (await replace(pathOf(), text)),
    swap: async (before, text) => replace(pathOf(), text, before),
  };
}

async function read(path: string): Promise<string> {
  try {
    // Signing out removes the file, so an empty one is damage and must not read as no record.
    return (await outlastLocks(() => readFile(path, 'utf8'))) || '\n';
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return '';
    throw error;
  }
}

/**
 * A writer's draft is also its lock: it goes on only if its draft is the only one. Deleting a stuck writer's draft
 * makes that writer's rename fail, so it can never land late.
 */
async function replace(path: string, text: string, before?: string): Promise<boolean> {
  const hasChanged = async (): Promise<boolean> => before !== undefined && (await read(path)) !== before;
  const firstSeen = new Map<string, number>();
  for (let round = 1; ; round++) {
    const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    const file = await mkdir(dirname(path), { recursive: true, mode: 0o700 })
      .then(() => open(draft, 'wx', 0o600))
      .catch((error: unknown) => {
        // A disk that has no room for a draft can still forget the record.
        if (text) throw error;
      });
    try {
      if (!file || (await isOnlyDraft(path, draft, firstSeen))) {
        if (await hasChanged()) return false;
        if (text) {
          await file?.writeFile(text);
          await file?.sync();
        }
        await file?.close();
        await outlastLocks(() => (text ? rename(draft, path) : remove(path)));
        return true;
      }
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    } finally {
      await file?.close().catch(() => {});
      await remove(draft).catch(() => {});
    }
    await pause(Math.random() * Math.min(100, 5 * round));
  }
}

/** Also clears away the drafts of writers that have died or are stuck. */
async function isOnlyDraft(path: string, own: string, firstSeen: Map<string, number>): Promise<boolean> {
  const prefix = `${basename(path)}.`;
  let isOnly = true;
  for (const name of await readdir(dirname(path))) {
    const pid = name.startsWith(prefix) && /^(\d+)-\w*\.tmp$/.exec(name.slice(prefix.length))?.[1];
    if (!pid || name === basename(own)) continue;
    if (!firstSeen.has(name)) firstSeen.set(name, performance.now());
    if (isRunning(Number(pid)) && performance.now() - (firstSeen.get(name) ?? 0) < PATIENCE) isOnly = false;
    else await remove(join(dirname(path), name));
  }
  return isOnly;
}

async function remove(path: string): Promise<void> {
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

function outlastLocks<Result>(work: () => Promise<Result>): Promise<Result> {
  return retryWhileLocked(work, LOCK_CODES);
}
