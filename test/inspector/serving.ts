import { start } from '../cli/command.js';

/** `blazeauth-session inspect`, on a free port unless the arguments name one. */
export async function serving(...args: string[]) {
  const command = start(['inspect', '--port', '0', ...args]);
  const [url] = await command.until(/http:\/\/127\.0\.0\.1:\d+\//);
  return { ...command, url };
}
