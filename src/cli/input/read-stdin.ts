import { addAbortSignal } from 'node:stream';
import { invalidArgument } from '../../base/invalid-argument.js';
import { decodeText } from '../../node/decode-text.js';

// Far more than a key or a password, and a stop for a wrong file.
const MAX_BYTES = 65_536;

/** Reads standard input, to its end or until `isEnough`, in the encodings that a file may have. */
export async function readStdin(signal: AbortSignal, isEnough?: (chunk: Buffer) => boolean): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of addAbortSignal(signal, process.stdin) as AsyncIterable<Buffer>) {
    bytes = Buffer.concat([bytes, chunk]);
    if (isEnough?.(chunk)) break;
    if (bytes.length > MAX_BYTES)
      throw invalidArgument('Standard input is too long for a key or a password.');
  }
  const text = decodeText(bytes);
  if (text !== undefined) return text;
  throw invalidArgument('Standard input is not UTF-8 or UTF-16 text. Send it as UTF-8.');
}
