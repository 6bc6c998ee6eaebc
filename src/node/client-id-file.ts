import { link, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { builtin } from '../transport/node/builtin.js';
import { closestExisting, codeOf, createFile, makeFolder, syncFolder } from './private-files.js';
import { readTextFile } from './read-text-file.js';
import { removeFile } from './retry-while-locked.js';

/** One line of the length that the service accepts. */
const CLIENT_ID = /^\P{Cc}{4,64}$/u;
/** Where there are no hard links, a new file is empty for a moment. These waits, in ms, outlast that. */
const WAITS_FOR_WRITER = [10, 40, 200];
const KEEP_ADVICE =
  'Licenses are bound to this client id, so it was not replaced. Repair or restore the file; deleting it makes a new id.';

/** Null only if there is no id. One that may exist but cannot be read fails as `invalid_state`. */
export async function readClientId(path: string): Promise<string | null> {
  try {
    return await readExisting(path);
  } catch (error) {
    if (await isAbsent(path, codeOf((error as Error).cause))) return null;
    throw error;
  }
}

/** Saves the id unless the file has one, and gives the file's. */
export async function createClientId(path: string, id?: string): Promise<string> {
  const stored = await readClientId(path);
  if (stored !== null) return stored;
  try {
    await createUnlessPresent(path, `${id ?? builtin('node:crypto').randomUUID()}\n`);
  } catch (cause) {
    const message = `Cannot save a client id as ${path} (${codeOf(cause)}). Check that the folder is writable and the disk has room.`;
    throw new BlazeauthError('invalid_state', message, { cause });
  }
  return readExisting(path);
}

async function readExisting(path: string): Promise<string> {
  const read = (): Promise<string> =>
    readTextFile(path).catch(({ message, cause }: Error) => {
      throw new BlazeauthError('invalid_state', `${message} ${KEEP_ADVICE}`, { cause });
    });

  let text = await read();
  for (const wait of WAITS_FOR_WRITER) if (text === '') text = await delay(wait).then(read);
  const clientId = text.trim();
  if (CLIENT_ID.test(clientId)) return clientId;
  throw new BlazeauthError(
    'invalid_state',
    `${path} must hold one line of 4 to 64 characters. ${KEEP_ADVICE}`,
  );
}

/** Whether a read that failed with this code proves that this user has no id. */
async function isAbsent(path: string, code: string): Promise<boolean> {
  if (!['ENOENT', 'ENOTDIR', 'EACCES'].includes(code)) return false;
  const closest = await closestExisting(path);
  const stats = await stat(closest).catch(() => {});
  // A broken link may lead to a disk that is not mounted yet.
  if (!stats) return false;
  // A service often inherits another user's HOME, where it can never have saved anything.
  return code !== 'EACCES' || (closest.length < dirname(path).length && stats.uid !== process.geteuid?.());
}

/** A hard link appears whole and, unlike a rename, cannot replace what another process has just saved. */
async function createUnlessPresent(path: string, text: string): Promise<void> {
  await makeFolder(dirname(path));
  const draft = `${path}.${builtin('node:crypto').randomUUID()}.tmp`;
  try {
    await writeNewFile(draft, text);
    // Some file systems have no hard links. If the link failed because the file is there, so does this.
    await link(draft, path).catch(() => writeNewFile(path, text));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  } finally {
    if (builtin('node:fs').existsSync(draft)) await removeFile(draft).catch(() => {});
  }
  await syncFolder(dirname(path));
}

async function writeNewFile(path: string, text: string): Promise<void> {
  const file = await createFile(path);
  try {
    await file.writeFile(text);
    // A license may be bound to the id a moment from now, so it has to survive a power cut.
    await file.sync();
  } finally {
    await file.close();
  }
}
