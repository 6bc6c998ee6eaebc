import type { HttpResponse } from '../../transport/contract.js';
import { codingOf, lengthOf } from './extent-of.js';

/** How much of a compressed answer of no stated length is held in memory to learn its length. */
const MAX_LOOKAHEAD = 32 * 2 ** 20;

/**
 * The file's bytes in an answer. `Content-Encoding` means either that the host compressed the file, or that the file
 * is itself an archive that was stored with this label. In that case the body has the announced size as it is.
 */
export function contentOf(
  response: HttpResponse,
  size: number,
  onBytes: () => void,
): AsyncIterable<Uint8Array> {
  const { body, decode, status } = response;
  const length = lengthOf(response);
  if (!decode || !codingOf(response) || status === 206 || length === size) return body;
  return length === undefined ? measureFirst(body, decode, size, onBytes) : decode(body);
}

async function* measureFirst(
  body: AsyncIterable<Uint8Array>,
  decode: NonNullable<HttpResponse['decode']>,
  size: number,
  onBytes: () => void,
): AsyncIterable<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]();
  const held: Uint8Array[] = [];
  let length = 0;
  while (length <= Math.min(size, MAX_LOOKAHEAD)) {
    const next = await chunks.next();
    if (next.done) break;
    held.push(next.value);
    length += next.value.length;
    onBytes();
  }

  async function* all(): AsyncIterable<Uint8Array> {
    yield* held.splice(0);
    yield* { [Symbol.asyncIterator]: () => chunks };
  }

  yield* length === size ? all() : decode(all());
}
