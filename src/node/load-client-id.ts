import { join } from 'node:path';
import { invalidArgument } from '../base/invalid-argument.js';
import { createClientId } from './client-id-file.js';
import { CLIENT_ID_FILE, configFolderOf, isPlainFolderName } from './config-folder.js';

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
  return createClientId(join(configFolderOf(appName), CLIENT_ID_FILE));
}
