import { link, mkdir, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { builtin } from '../transport/node/builtin.js';
import { configFolderOf, isPlainFolderName } from './config-folder.js';
import { readTextFile } from './read-text-file.js';
import { removeFile } from './retry-while-locked.js';

const FILE_NAME = 'blazeauth-client-id';
/** One line of the length that the service accepts. */
const CLIENT_ID = /^\P{Cc}{4,64}$/u;
/** Where there are no hard links, a new file is empty for a moment. These waits, in ms, outlast that. */
const WAITS_FOR_WRITER = [10, 40, 200];
const KEEP_ADVICE =
  'Licenses are bound to this client id, so it was not replaced. Repair or restore the file; deleting it makes a new id.';

/**
 * This user's client id for an application: random at first, then the same on every call, from
 * `blazeauth-client-id` in the application's config folder. Processes that start together get the same id.
 * A file that cannot be read is never replaced: the call fails as `invalid_state`.
 *
 * ```ts
 * const session = await openSession({ apiKey, license, clientId: await loadClientId('my-app') });
 * ```
 */
export async function loadClientId(appName: string): Promise<string> {
  if (!isPlainFolderName(appName)) {
    throw invalidArgument("appName must be a plain folder name, such as 'my-app'.");
  }
  const path = join(configFolderOf(appName), FILE_NAME);
  try {
    return await readClientId(path);
  } catch (error) {
    if (codeOf((error as Error).cause) !== 'ENOENT') throw error;
  }
  try {
    await createUnlessPresent(path, `${builtin('node:crypto').randomUUID()}\n`);
  } catch (cause) {
    const message = `Cannot save a client id as ${path} (${codeOf(cause)}). Check that the folder is writable and the disk has room.`;
    throw new BlazeauthError('invalid_state', message, { cause });
  }
  return readClientId(path);
}

async function readClientId(path: string): Promise<string> {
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

/** A hard link appears whole and, unlike a rename, cannot replace what another process has just saved. */
async function createUnlessPresent(path: string, text: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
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
}

async function writeNewFile(path: string, text: string): Promise<void> {
  const file = await open(path, 'wx', 0o600);
  try {
    await file.writeFile(text);
    // A license may be bound to the id a moment from now, so it has to survive a power cut.
    await file.sync();
  } finally {
    await file.close();
  }
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
