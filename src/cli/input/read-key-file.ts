import { invalidArgument } from '../../base/invalid-argument.js';
import { untilAborted } from '../../base/until-aborted.js';
import { readTextFile } from '../../node/read-text-file.js';
import { licenseKey } from '../../protocol/arguments.js';
import type { Dialect } from '../../protocol/dialect.js';
import { readStdin } from './read-stdin.js';

/** Signs that a line is more than the key. Sent as it is, it would only earn a puzzling LicenseNotFound. */
const DOUBTS: readonly (readonly [RegExp, string])[] = [
  [/[\p{Cc}\p{Cf}]/u, 'its line holds an invisible character. Type the key again'],
  [/^["'`“‘].*["'`”’]$/, 'the key is in quotation marks. Remove them'],
  [/^[{[]|^#|\s|^[\w-]*(?:license|key)[=:]/i, 'its line holds more than a key. Leave only the key'],
  [/[\u2010-\u2015\u2212]/, 'the key has a typographic dash. Type a plain hyphen'],
];

/** The one key in a file, or in standard input for `-`. No error quotes the content. */
export async function readKeyFile(path: string, dialect: Dialect, signal: AbortSignal): Promise<string> {
  const refusal = (problem: string): Error =>
    invalidArgument(`Cannot use ${path === '-' ? 'standard input' : path}: ${problem}.`);

  const text = await (path === '-' ? readStdin(signal) : untilAborted(signal, readTextFile(path)));
  const [key, ...others] = text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => line !== '');
  if (key === undefined) throw refusal('it is empty. Put the license key in it');
  if (others.length > 0) throw refusal(`it has ${others.length + 1} lines of text. Leave only the key`);
  const doubt = DOUBTS.find(([pattern]) => pattern.test(key));
  if (doubt) throw refusal(`${doubt[1]}, or use --license if the key really is like that`);
  try {
    return licenseKey(dialect, key);
  } catch (error) {
    throw refusal((error as Error).message.replace(/^The (.*)\.$/, 'the $1'));
  }
}
