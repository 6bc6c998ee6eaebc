import { addAbortSignal } from 'node:stream';
import { invalidArgument } from '../protocol/arguments.js';

// Far more than a key or a password, and a stop for a wrong file.
const MAX_BYTES = 65_536;

/** Reads standard input as UTF-8, to its end or until `isEnough`. */
export async function readStdin(signal: AbortSignal, isEnough?: (chunk: Buffer) => boolean): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of addAbortSignal(signal, process.stdin) as AsyncIterable<Buffer>) {
    bytes = Buffer.concat([bytes, chunk]);
    if (isEnough?.(chunk)) break;
    if (bytes.length > MAX_BYTES)
      throw invalidArgument('Standard input is too long for a key or a password.');
  }
  // The decoder drops a byte-order mark, which PowerShell puts in front.
  const text = new TextDecoder().decode(bytes);
  if (text.includes('\0') || text.includes('\uFFFD'))
    throw invalidArgument('Standard input is not UTF-8 text. Send it as UTF-8.');
  return text;
}
