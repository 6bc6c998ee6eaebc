import { createHash } from 'node:crypto';
import type { FileSeed } from './seed.js';

/** One version of a file. */
export interface EmulatorFile {
  readonly size: number;
  /** SHA-256, in hex. */
  readonly checksum: string;
  /** The bytes from `start` up to `end`; by default all of them. Do not write to the result. */
  bytes(start?: number, end?: number): Uint8Array;
}

// A prime, so that no usual chunk size lines up with it and a chunk out of place changes the checksum.
const period = 1_048_573;

export function createFile(seed: FileSeed): EmulatorFile {
  let size: number;
  let read: (start: number, end: number) => Uint8Array;
  if (typeof seed === 'string' || ArrayBuffer.isView(seed)) {
    const copy = typeof seed === 'string' ? new TextEncoder().encode(seed) : new Uint8Array(seed);
    size = copy.length;
    read = (start, end) => copy.subarray(start, end);
  } else {
    size = seed.size;
    read = generator(size, seed.seed ?? 0);
  }
  const bytes = (start = 0, end = size): Uint8Array => read(Math.min(start, end, size), Math.min(end, size));
  const hash = createHash('sha256');
  for (let offset = 0; offset < size; offset += period) hash.update(bytes(offset, offset + period));
  return { size, checksum: hash.digest('hex'), bytes };
}

function generator(size: number, seed: number): (start: number, end: number) => Uint8Array {
  // Holding the pattern twice makes any read of up to one period a view rather than a copy.
  const pattern = new Uint8Array(Math.min(size, 2 * period));
  let state = seed + 1;
  for (let index = 0; index < Math.min(size, period); index++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    pattern[index] = state >>> 24;
  }
  pattern.copyWithin(period, 0);

  return (start, end) => {
    const from = start % period;
    if (end - start <= period) return pattern.subarray(from, from + end - start);
    const bytes = new Uint8Array(end - start);
    for (let filled = 0; filled < bytes.length; filled += period) {
      bytes.set(pattern.subarray(from, from + Math.min(period, bytes.length - filled)), filled);
    }
    return bytes;
  };
}
