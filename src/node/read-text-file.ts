import { open } from 'node:fs/promises';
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
export async function readTextFile(path: string, maxBytes = MAX_BYTES): Promise<string> {
  const refusal = (problem: string, cause?: unknown): BlazeauthError =>
    new BlazeauthError('invalid_argument', `Cannot read ${path}: ${problem}.`, { cause });

  const bytes = await retryWhileLocked(() => readStart(path, maxBytes), ['EBUSY']).catch(
    (error: NodeJS.ErrnoException) => {
      throw refusal(READ_FAILURES[error.code ?? ''] ?? error.message, error);
    },
  );
  if (bytes.length > maxBytes)
    throw refusal(`it is larger than ${maxBytes / 1024 / 1024} MiB. Check the path`);
  const text = decodeText(bytes);
  if (text === undefined) throw refusal('it is not UTF-8 or UTF-16 text. Save it as UTF-8');
  return text.replace(/\r\n?/g, '\n');
}

/** Piece by piece, because a pipe tells no size in advance. Node's streams would take longer to load than the file. */
async function readStart(path: string, maxBytes: number): Promise<Buffer> {
  const file = await open(path);
  const chunks: Buffer[] = [];
  try {
    for (let size = 0; size <= maxBytes;) {
      const { buffer, bytesRead } = await file.read();
      if (bytesRead === 0) break;
      chunks.push(Buffer.from(buffer.buffer.slice(buffer.byteOffset, buffer.byteOffset + bytesRead)));
      size += bytesRead;
    }
  } finally {
    await file.close();
  }
  return Buffer.concat(chunks);
}
