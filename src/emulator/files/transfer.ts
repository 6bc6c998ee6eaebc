import type { FileFault } from '../faults/file-fault.js';
import type { EmulatorFile } from '../data/file-content.js';

/** One download of one version of a file. */
export interface Transfer {
  readonly name: string;
  readonly content: EmulatorFile;
  readonly fault: FileFault;
  readonly chunkSizes: readonly number[];
}

export interface Chunk {
  readonly bytes: Uint8Array;
  /** The offset in the file just past these bytes. */
  readonly end: number;
  readonly isLast: boolean;
}

export interface Course {
  /** The offset in the file at which the chunks stop. */
  readonly stop: number;
  readonly ending: 'complete' | 'cut' | 'stall' | 'fail';
}

/** Works out how far a transfer of the bytes from `start` up to `limit` gets under its fault. */
export function courseOf({ fault, content }: Transfer, start: number, limit = content.size): Course {
  const end = Math.max(start, limit - (fault.shortBy ?? 0) + (fault.longBy ?? 0));
  let course: Course = { stop: end, ending: 'complete' };
  for (const ending of ['cut', 'stall', 'fail'] as const) {
    const stop = fault[`${ending}At`];
    if (stop !== undefined && stop >= start && stop < course.stop) course = { stop, ending };
  }
  return course;
}

/** The same transfer once its stall has been lifted. */
export function unstalled(transfer: Transfer): Transfer {
  return { ...transfer, fault: { ...transfer.fault, stallAt: undefined } };
}

/** The bytes from `start` up to `stop`, in at least one chunk. */
export function* chunksOf(
  { content, fault, chunkSizes }: Transfer,
  start: number,
  stop: number,
): Generator<Chunk> {
  for (let index = 0, offset = start; index === 0 || offset < stop; index++) {
    const end = Math.min(offset + (chunkSizes[index % chunkSizes.length] ?? 0), stop);
    let bytes = content.bytes(offset, end);
    const corrupt = (fault.corruptAt ?? -1) - offset;
    const isCorrupt = corrupt >= 0 && corrupt < bytes.length;
    if (isCorrupt || end > content.size) {
      const copy = new Uint8Array(end - offset);
      copy.set(bytes);
      if (isCorrupt) copy[corrupt] = ~(copy[corrupt] ?? 0);
      bytes = copy;
    }
    yield { bytes, end, isLast: end === stop };
    offset = end;
  }
}
