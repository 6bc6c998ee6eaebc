import type { Transform } from 'node:stream';
import { Failure } from '../failure.js';
import { builtin } from './builtin.js';

/** No host stacks more, and each one costs a decoder's memory. */
const MAX_CODINGS = 3;

/** Undoes a `Content-Encoding`, at the reader's pace. */
export function decodeBody(body: AsyncIterable<Uint8Array>, header = ''): AsyncIterable<Uint8Array> {
  const codings = (header.toLowerCase().match(/[\w-]+/g) ?? []).filter((coding) => coding !== 'identity');
  if (codings.length > MAX_CODINGS) throw unknownCoding(codings.join(', '));
  return codings.reduceRight(undo, body);
}

async function* undo(body: AsyncIterable<Uint8Array>, coding: string): AsyncIterable<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return;
  const decoder = decoderOf(coding, first.value);
  if (!decoder) {
    // Stores repeat whatever was set at the upload, such as `UTF-8` or `aws-chunked`. Browsers ignore those too.
    if (/^(?:zstd|(?:x-)?compress)$/.test(coding)) throw unknownCoding(coding);
    yield first.value;
    return yield* { [Symbol.asyncIterator]: () => chunks };
  }
  let linkFailure: unknown;

  async function feed(target: Transform): Promise<void> {
    for (
      let next: IteratorResult<Uint8Array> = first;
      !next.done && !target.destroyed;
      next = await chunks.next()
    ) {
      await new Promise((resolve) => target.write(next.value, resolve));
    }
    target.end();
  }

  feed(decoder).catch((error: unknown) => {
    linkFailure = error;
    decoder.destroy();
  });
  try {
    yield* decoder;
  } catch (error) {
    const message = `The answer does not match its Content-Encoding, ${coding} (${(error as Error).message})`;
    throw linkFailure ?? new Failure('broken', message, { advice: 'Try again later' });
  }
}

function decoderOf(coding: string, [firstByte = 0]: Uint8Array): Transform | undefined {
  const zlib = builtin('node:zlib') as typeof import('node:zlib') & { createZstdDecompress?(): Transform };
  switch (coding) {
    case 'gzip':
    case 'x-gzip':
      return zlib.createGunzip();
    case 'deflate':
      // Some hosts leave out the zlib wrapper, whose first byte names method 8.
      return (firstByte & 0x0f) === 8 ? zlib.createInflate() : zlib.createInflateRaw();
    case 'br':
      return zlib.createBrotliDecompress();
    case 'zstd':
      return zlib.createZstdDecompress?.();
    default:
      return undefined;
  }
}

function unknownCoding(coding: string): Failure {
  return new Failure(
    'broken',
    `The answer has a Content-Encoding that cannot be read here, ${coding.slice(0, 40)}`,
    {
      advice: 'Ask whoever runs the server to turn it off',
      retryable: false,
    },
  );
}
