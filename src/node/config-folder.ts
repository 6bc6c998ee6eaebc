import { homedir } from 'node:os';
import { join } from 'node:path';
import { BlazeauthError } from '../base/blazeauth-error.js';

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
  return join(XDG_CONFIG_HOME || join(homeFolder('HOME or XDG_CONFIG_HOME'), '.config'), appName);
}

function homeFolder(variables: string): string {
  try {
    return homedir();
  } catch (cause) {
    const message = `This user has no home folder to keep settings in. Set ${variables} to a writable folder.`;
    throw new BlazeauthError('invalid_state', message, { cause });
  }
}
