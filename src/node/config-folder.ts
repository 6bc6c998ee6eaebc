import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { builtin } from '../transport/node/builtin.js';

export const CLIENT_ID_FILE = 'blazeauth-client-id';
export const RECORD_FILE = 'blazeauth-license.json';

/** What is no plain folder name on some system: separators, edges that Windows trims (so `..` too), its devices. */
const UNSAFE_NAME = /[\p{Cc}/\\:*?"<>|]|^\s|[\s.]$|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/iu;

export function isPlainFolderName(name: unknown): boolean {
  return typeof name === 'string' && name !== '' && !UNSAFE_NAME.test(name);
}

/** Where this user's settings for an application belong. It throws `invalid_state` if there is no such place. */
export function configFolderOf(appName: string): string {
  const { APPDATA, XDG_CONFIG_HOME } = process.env;
  if (process.platform === 'darwin') return join(homeFolder('HOME'), 'Library', 'Preferences', appName);
  if (process.platform === 'win32') {
    return join(APPDATA || join(homeFolder('APPDATA'), 'AppData', 'Roaming'), appName, 'Config');
  }
  if (XDG_CONFIG_HOME) {
    const folder = join(XDG_CONFIG_HOME, appName);
    const holds = (name: string): boolean => builtin('node:fs').existsSync(join(folder, name));
    // The specification says to ignore a relative path. Earlier releases followed it, and a license may be bound to
    // the id that they left there.
    if (isAbsolute(XDG_CONFIG_HOME) || holds(CLIENT_ID_FILE) || holds(RECORD_FILE)) return folder;
  }
  return join(homeFolder('HOME or XDG_CONFIG_HOME'), '.config', appName);
}

function homeFolder(variables: string): string {
  try {
    return homedir();
  } catch (cause) {
    const message = `This user has no home folder to keep settings in. Set ${variables} to a writable folder.`;
    throw new BlazeauthError('invalid_state', message, { cause });
  }
}
