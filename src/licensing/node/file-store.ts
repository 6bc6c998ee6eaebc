import {
  lstat,
  readFile,
  readlink,
  realpath,
  rename,
  stat,
  writeFile,
  type FileHandle,
} from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { codeOf, makeFolder, syncFolder } from '../../node/private-files.js';
import { retryWhileLocked } from '../../node/retry-while-locked.js';
import { removeIfPresent, takeDraft } from '../../node/take-draft.js';
import { builtin } from '../../transport/node/builtin.js';
import type { LicenseStore } from '../record/store.js';

// A write takes milliseconds, so a draft that lasts this long belongs to a process that is stuck.
const STALE_AFTER = 2_000;
// On a very slow disk, writers delete each other's drafts as stale. Each then waits twice as long, up to a minute.
const MAX_LOST_DRAFTS = 5;
// Written over a record whose file cannot be removed. It reads as an empty store.
const DELETED = '{"deleted":true}';
// One `stat` each time. Unlike `fs.watch`, it works on a share, through a link and before the folder exists.
const WATCH_INTERVAL = 500;
// As many as Linux follows.
const MAX_LINKS = 40;
// Elsewhere a refused permission is meant, and waiting would only hold up the start.
const LOCK_CODES = ['EBUSY', ...(process.platform === 'win32' ? ['EPERM', 'EACCES'] : [])];

/** One file, shared by any number of processes. A new one is private to its user. `pathOf` is asked at each use. */
export function fileStore(pathOf: () => string): LicenseStore {
  return {
    load: async () => read(pathOf()),
    save: async (text) => void (await replace(pathOf(), text)),
    swap: async (before, text) => replace(pathOf(), text, before),
    watch(listener) {
      try {
        const { watchFile, unwatchFile } = builtin('node:fs');
        const path = resolve(pathOf());
        const notify = (): void => listener();
        watchFile(path, { persistent: false, interval: WATCH_INTERVAL }, notify);
        return () => unwatchFile(path, notify);
      } catch {
        // There is no such folder, or no permission. `load` reports it.
        return () => {};
      }
    },
  };
}

async function read(path: string): Promise<string> {
  try {
    // Saving an empty text removes the file, so an empty one is damage and must not read as no record.
    const text = (await outlastLocks(() => readFile(path, 'utf8'))) || '\n';
    return text === DELETED ? '' : text;
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return '';
    throw error;
  }
}

async function replace(name: string, text: string, before?: string): Promise<boolean> {
  for (let lost = 0; ; lost++) {
    const path = await followLinks(name);
    const draft = await makeFolder(dirname(name))
      .then(() => takeDraft(path, STALE_AFTER * 2 ** lost))
      .catch((error: unknown) => {
        // A disk that has no room for a draft can still forget the record.
        if (text) throw error;
      });
    try {
      if (before !== undefined && (await read(path)) !== before) return false;
      if (text && draft) {
        await copyAccess(path, draft.file);
        await draft.file.writeFile(text);
        await draft.file.sync();
        await draft.file.close();
      }
      await (text && draft ? outlastLocks(() => rename(draft.path, path)) : remove(path));
      await syncFolder(dirname(path));
      return true;
    } catch (error) {
      // Another writer took this one for stuck, and deleted its draft.
      if (codeOf(error) !== 'ENOENT' || lost === MAX_LOST_DRAFTS) throw error;
    } finally {
      await draft?.discard();
    }
  }
}

/** A file in a read-only folder, or one that is mounted by itself, cannot be removed but may still be written. */
async function remove(path: string): Promise<void> {
  await outlastLocks(() => removeIfPresent(path)).catch(() => writeFile(path, DELETED));
}

/** The file that a symbolic link names, whether it exists or not. A rename onto the link would replace the link. */
async function followLinks(path: string, count = 0): Promise<string> {
  const link = await lstat(path).catch(() => {});
  if (!link?.isSymbolicLink()) return path;
  const refusal = (code: string): Error => Object.assign(new Error(`Cannot follow ${path}`), { code });
  if (count === MAX_LINKS) throw refusal('ELOOP');
  const target = resolve(await realpath(dirname(path)), await readlink(path));
  // Under `sudo`, a user's link must not lead root to replace a file that the user could not.
  if (process.geteuid?.() === 0 && link.uid !== 0 && (await stat(dirname(target))).uid !== link.uid) {
    throw refusal('EACCES');
  }
  return followLinks(target, count + 1);
}

/** Gives the draft the owner, group and mode of the file that it replaces, as far as this user may. */
async function copyAccess(path: string, draft: FileHandle): Promise<void> {
  const old = await stat(path).catch(() => {});
  if (!old?.isFile() || process.platform === 'win32') return;
  const mode = await draft
    .chown(old.uid, old.gid)
    .catch(() => draft.chown(-1, old.gid))
    .then(
      () => old.mode & 0o777,
      // What one group was allowed must not pass to another.
      () => old.mode & 0o707,
    );
  // Some file systems have no modes.
  await draft.chmod(mode).catch(() => {});
}

function outlastLocks<Result>(work: () => Promise<Result>): Promise<Result> {
  return retryWhileLocked(work, LOCK_CODES);
}
