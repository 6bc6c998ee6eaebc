import { hostname } from 'node:os';
import { join } from 'node:path';
import { createClientId, readClientId } from '../../node/client-id-file.js';
import { CLIENT_ID_FILE, configFolderOf } from '../../node/config-folder.js';
import { builtin } from '../../transport/node/builtin.js';
import type { ClientIdStore } from '../record/client-id-store.js';

export function clientIdStoreOf(appName: string): ClientIdStore {
  const pathOf = async (): Promise<string> => join(configFolderOf(appName), CLIENT_ID_FILE);

  // The same on every run, so that a read-only home does not bind the license to an id that dies with the process.
  function standIn(): string {
    const { createHash } = builtin('node:crypto');
    const user = process.getuid?.() ?? process.env['USERNAME'];
    return createHash('sha256').update(`${appName}\n${hostname()}\n${user}`).digest('hex').slice(0, 32);
  }

  return {
    // A user with no home folder has no id.
    read: () => pathOf().then(readClientId, () => null),
    create: async (id) => createClientId(await pathOf(), id),
    standIn,
    // A run that could store nothing has left no sign that it used the stand-in.
    earlier: async () => standIn(),
  };
}
