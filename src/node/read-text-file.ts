import { createReadStream } from 'node:fs';
import { BlazeauthError } from '../protocol/blazeauth-error.js';

/** Room for any file that a person edits, and a stop for a wrong path such as a disk image. */
const MAX_BYTES = 16 * 1024 * 1024;

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'it does not exist. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'access is denied. Check its permissions',
};

/**
 * Reads a small text file as editors and shells really save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Lines end in `\n`. Anything else fails as `invalid_argument`, naming the file and quoting none of it; a failure
 * of the file system is the `cause`.
 */
export async function readTextFile(path: string): Promise<string> {
  const refusal = (problem: string, cause?: unknown): BlazeauthError =>
    new BlazeauthError('invalid_argument', `Cannot read ${path}: ${problem}.`, { cause });

  const chunks: Buffer[] = [];
  try {
    // A stream, because a pipe tells no size in advance.
    for await (const chunk of createReadStream(path, { end: MAX_BYTES })) chunks.push(chunk as Buffer);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw refusal(READ_FAILURES[code] ?? message, error);
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length > MAX_BYTES)
    throw refusal(`it is larger than ${MAX_BYTES / 1024 / 1024} MiB. Check the path`);
  const text = decode(bytes);
  if (text === undefined) throw refusal('it is not UTF-8 or UTF-16 text. Save it as UTF-8');
  return text.replace(/\r\n?/g, '\n');
}

function decode(bytes: Buffer): string | undefined {
  const encoding = detectEncoding(bytes);
  try {
    // Not every build of Node can decode big-endian text. The decoder drops the byte-order mark.
    if (encoding === 'utf-16be') bytes.swap16();
    const text = new TextDecoder(encoding === 'utf-8' ? encoding : 'utf-16le', { fatal: true }).decode(bytes);
    // Binary data and UTF-32 can decode without an error, but not without a NUL.
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

function detectEncoding(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero that most of its characters have on one side.
  const isMostlyZero = (side: number): boolean =>
    bytes.filter((byte, index) => byte === 0 && index % 2 === side).length > bytes.length / 4;
  if (isMostlyZero(1)) return 'utf-16le';
  return isMostlyZero(0) ? 'utf-16be' : 'utf-8';
}
