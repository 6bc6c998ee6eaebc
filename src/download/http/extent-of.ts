import { isRetryableStatus, retryAfterOf } from '../../base/http-status.js';
import type { HttpResponse } from '../../transport/contract.js';
import { interruption } from '../failures.js';
import type { Job } from '../job.js';

/** Which bytes of the file an answer's headers say that it holds. */
export interface Extent {
  readonly start: number;
  /** The offset after the last byte. */
  readonly end: number;
  /** Whether the headers name the file's size, which an error page's would not. */
  readonly isConfirmed: boolean;
}

const CONTENT_RANGE = /^bytes[ =](\d+)-(\d+)\/(\d+|\*)$/i;

/** The answer's compression, if it shows one. A browser hides it, unless the host exposes the header. */
export function codingOf({ header }: HttpResponse): string | undefined {
  return /\b(?:gzip|deflate|br|zstd|compress)\b/i.exec(header('content-encoding') ?? '')?.[0];
}

export function lengthOf({ header }: HttpResponse): number | undefined {
  const length = Number.parseInt(header('content-length') ?? '');
  return Number.isNaN(length) ? undefined : length;
}

/** Judges an answer before any of its bytes is taken. Gives nothing for a range that is of no use. */
export function extentOf(response: HttpResponse, job: Job, from: number): Extent | undefined {
  const { status, header } = response;
  const { total: size = 0 } = job.state;
  if (status === 206) return rangeOf(response, job, from);
  if (status === 416 && from > 0) return undefined;
  if (status !== 200 && status !== 203) {
    // Hosts differ in how they refuse a URL that has expired, so every refusal earns a fresh one.
    throw interruption(`the file host answered HTTP ${status}`, {
      retryable: isRetryableStatus(status),
      // A download fails instead of waiting long, and then its caller is told the whole wait.
      retryAfter: retryAfterOf(header('retry-after'), job.runtime.time.now(), header('date'), Infinity),
    });
  }
  // A host that ignores `Range` starts from the beginning.
  const length = lengthOf(response);
  // One that sends a part, but not as 206, leaves open where that part starts.
  if (from > 0 && header('content-range') && length !== size) return undefined;
  const mayBeCompressed = !response.decode || codingOf(response) !== undefined;
  if (length !== undefined && length !== size && !mayBeCompressed) {
    const amount =
      length < size ? `only ${length} of ${size} bytes` : `${length} bytes, more than the announced ${size}`;
    throw interruption(`the file host offered ${amount}, so its answer is not the file`);
  }
  return { start: 0, end: size, isConfirmed: length === size };
}

function rangeOf(response: HttpResponse, { state }: Job, from: number): Extent | undefined {
  const { total: size = 0, received, checksum } = state;
  const length = lengthOf(response);
  const stated = response.header('content-range');
  const [, first, last, total] = CONTENT_RANGE.exec(stated ?? '') ?? [];
  // A range counts the compressed bytes, which are the file's own only if it was stored so.
  if (codingOf(response) && !(response.decode && Number(total) === size)) return undefined;
  if (stated === undefined) {
    // A browser hides this header too.
    const isConfirmed = length === size - from;
    const isMultipart = /^multipart\/byteranges/i.test(response.header('content-type') ?? '');
    const isUsable = isConfirmed || (length === undefined && checksum !== undefined && !isMultipart);
    return isUsable ? { start: from, end: size, isConfirmed } : undefined;
  }
  const [start, end] = [Number(first), Number(last) + 1];
  const isOfFile = (total === '*' || Number(total) === size) && end <= size;
  const isNext = start <= received && received < end;
  return isOfFile && isNext && (length ?? end - start) === end - start
    ? { start, end, isConfirmed: true }
    : undefined;
}
