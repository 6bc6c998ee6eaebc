import { createReadStream } from 'node:fs';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { decodeText } from './decode-text.js';
import { retryWhileLocked } from './retry-while-locked.js';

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

  const bytes = await retryWhileLocked(() => readStart(path), ['EBUSY']).catch(
    (error: NodeJS.ErrnoException) => {
      throw refusal(READ_FAILURES[error.code ?? ''] ?? error.message, error);
    },
  );
  if (bytes.length > MAX_BYTES)
    throw refusal(`it is larger than ${MAX_BYTES / 1024 / 1024} MiB. Check the path`);
  const text = decodeText(bytes);
  if (text === undefined) throw refusal('it is not UTF-8 or UTF-16 text. Save it as UTF-8');
  return text.replace(/\r\n?/g, '\n');
}

/** As a stream, because a pipe tells no size in advance. */
async function readStart(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of createReadStream(path, { end: MAX_BYTES })) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks);
}
