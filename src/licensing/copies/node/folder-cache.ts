import { readdir, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, makeFolder } from '../../../node/private-files.js';
import { retryWhileLocked } from '../../../node/retry-while-locked.js';
import { removeIfPresent, takeDraft } from '../../../node/take-draft.js';
import type { LicenseCache } from '../cache.js';

// Enough for another process to write the largest file to a slow disk.
const STALE_AFTER = 10_000;
// Elsewhere a refused permission is meant, and waiting would only hold up the read.
const LOCK_CODES = ['EBUSY', ...(process.platform === 'win32' ? ['EPERM', 'EACCES'] : [])];

async function ifPresent<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await retryWhileLocked(work, LOCK_CODES);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/**
 * One private file for each key, replaced atomically. `folderOf` is asked at each use. A draft's name begins with its
 * key, so one that a killed process left is listed and erased like an entry.
 */
export function folderCache(folderOf: () => string): LicenseCache {
  return {
    get: (key) => ifPresent(() => readFile(join(folderOf(), key))),
    async set(key, bytes) {
      const path = join(folderOf(), key);
      await makeFolder(folderOf());
      const draft = await takeDraft(path, STALE_AFTER);
      try {
        await draft.file.writeFile(bytes);
        await draft.file.sync();
        await draft.file.close();
        // The draft is gone if another process has erased this user's copies meanwhile.
        await ifPresent(() => rename(draft.path, path));
      } finally {
        await draft.discard();
      }
    },
    delete: (key) => retryWhileLocked(() => removeIfPresent(join(folderOf(), key)), LOCK_CODES),
    async keys() {
      // A user with no home folder has nothing to erase.
      const folder = await (async () => folderOf())().catch(() => {});
      return (folder && (await ifPresent(() => readdir(folder)))) || [];
    },
  };
}
