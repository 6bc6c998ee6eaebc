// An entry of the cache is a line that names the format, a line of JSON, and then the content. With a cipher, the JSON
// and each piece of the content, in base64, are encrypted apart, and each is a line that holds a JSON string.
import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { Cipher } from '../record/store.js';
import { fromBase64, toBase64 } from './bytes.js';

type Bytes = Uint8Array<ArrayBuffer>;

export interface Entry {
  /** The SHA-256 of the variable or the file. */
  readonly checksum: string;
  readonly checkedAt: number;
  readonly content: Bytes;
}

export const MAX_FILE_BYTES = 32 * 2 ** 20;

const FORMAT = 'blazeauth-copy 1';
const NEWLINE = 10;
/** A cipher takes text and may be synchronous. Pieces spare it a string of 43 MB, and the application a long stall. */
const PIECE_BYTES = 3 * 2 ** 16;

const lineOf = (text: string): Bytes => new TextEncoder().encode(`${text}\n`);

/** `key` is stored too, so that an entry which is moved to another name or user counts as damaged. */
export async function encodeEntry(key: string, entry: Entry, cipher: Cipher | undefined): Promise<Bytes> {
  const { checksum, checkedAt, content } = entry;
  const header = JSON.stringify({ key, checksum, checkedAt, size: content.length });
  if (!cipher) return join([lineOf(FORMAT), lineOf(header), content]);

  const encrypt = async (text: string): Promise<Bytes> =>
    lineOf(JSON.stringify(await throughCipher(() => cipher.encrypt(text))));
  const lines = [lineOf(FORMAT), await encrypt(header)];
  for (let start = 0; start < content.length; start += PIECE_BYTES) {
    lines.push(await encrypt(toBase64(content.subarray(start, start + PIECE_BYTES))));
  }
  return join(lines);
}

/** Throws for an entry that is damaged or newer. The caller checks the content against the checksum. */
export async function decodeEntry(key: string, bytes: Bytes, cipher: Cipher | undefined): Promise<Entry> {
  let position = 0;

  function nextLine(): string {
    const end = bytes.indexOf(NEWLINE, position);
    if (end < 0) throw damagedError();
    return new TextDecoder().decode(bytes.subarray(position, (position = end + 1) - 1));
  }

  async function nextText(): Promise<string> {
    if (!cipher) return nextLine();
    const text: string = JSON.parse(nextLine());
    return throughCipher(() => cipher.decrypt(text));
  }

  try {
    if (nextLine() !== FORMAT) throw damagedError();
    const { key: storedKey, checksum, checkedAt, size } = JSON.parse(await nextText());
    if (storedKey !== key || !Number.isFinite(checkedAt) || !(size <= MAX_FILE_BYTES)) throw damagedError();
    if (!cipher) return { checksum, checkedAt, content: bytes.subarray(position) };

    const content = new Uint8Array(size);
    for (let filled = 0; position < bytes.length;) {
      const piece = fromBase64(await nextText());
      content.set(piece, filled);
      filled += piece.length;
    }
    return { checksum, checkedAt, content };
  } catch (error) {
    // The parser's message would quote the content.
    throw error instanceof BlazeauthError ? error : damagedError();
  }
}

export function damagedError(): BlazeauthError {
  const message =
    'The stored copy of a variable or a file is damaged or from a newer version. It is fetched again.';
  return new BlazeauthError('invalid_state', message);
}

/** What a cipher throws may quote the text that it was given. */
async function throughCipher(work: () => string | Promise<string>): Promise<string> {
  const text = await (async () => work())().catch(() => {});
  if (text && typeof text === 'string') return text;
  const message = 'The cipher failed on the copy of a variable or a file, or gave no string. Check its key.';
  throw new BlazeauthError('invalid_state', message);
}

function join(parts: readonly Bytes[]): Bytes {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let position = 0;
  for (const part of parts) {
    whole.set(part, position);
    position += part.length;
  }
  return whole;
}
