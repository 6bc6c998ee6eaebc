import * as v from 'valibot';
import { chunkSizesSchema } from '../options.js';
import { fileSchema, type FileSeed } from '../data/seed.js';
import { wholeNumber } from '../validate.js';
import type { EmulatorStatus } from '../wire/wire-numbers.js';

/** What goes wrong with a download. Fields combine, and offsets count from the start of the file. */
export interface FileFault {
  /** Only downloads of this file. Default: any. */
  readonly name?: string;
  /** Break the link (the HTTP one, or the socket) after the bytes before this offset. */
  readonly cutAt?: number;
  /** Send nothing from this offset on, until the fault is lifted or the client stops the transfer. */
  readonly stallAt?: number;
  /** Invert the byte at this offset. */
  readonly corruptAt?: number;
  /** End cleanly, this many bytes early. */
  readonly shortBy?: number;
  /** Send this many bytes too many. */
  readonly longBy?: number;
  readonly omitChecksum?: boolean;
  /** This download gets the old file, and whatever is asked next finds this one. */
  readonly replaceWith?: FileSeed;
  /** Chunk sizes for this download alone. */
  readonly chunkSize?: number | readonly number[];
  /** Flat: answer 200 with the whole file whatever `Range` says. */
  readonly ignoreRange?: boolean;
  /** Flat: the URL has already expired, so it gets 403. */
  readonly expiredUrl?: boolean;
  /** Flat: the GET gets this HTTP status and no file. */
  readonly httpStatus?: number;
  /** Flat: redirect this many times within the file host first. */
  readonly redirects?: number;
  /** Envelope: end the stream at this offset with `status`. */
  readonly failAt?: number;
  /** Envelope: the status for `failAt`. Default `InternalServerError`. */
  readonly status?: EmulatorStatus | number;
  /** Envelope: when stopped, send status 308 before the stop's own reply instead of after it. */
  readonly stoppedFirst?: boolean;
}

const count = v.optional(wholeNumber(0));
const flag = v.optional(v.boolean());

export const httpStatusSchema = v.pipe(wholeNumber(200), v.maxValue(599, 'must be at most 599'));

export function fileFaultSchema(isFlat: boolean): v.GenericSchema {
  const only = (available: boolean, schema: v.GenericSchema): v.GenericSchema =>
    v.optional(available ? schema : v.never(`needs the ${isFlat ? 'envelope' : 'flat'} dialect`));
  return v.strictObject({
    name: v.optional(v.string()),
    cutAt: count,
    stallAt: count,
    corruptAt: count,
    shortBy: count,
    longBy: count,
    omitChecksum: flag,
    replaceWith: v.optional(fileSchema),
    chunkSize: v.optional(chunkSizesSchema),
    ignoreRange: only(isFlat, flag),
    expiredUrl: only(isFlat, flag),
    httpStatus: only(isFlat, httpStatusSchema),
    redirects: only(isFlat, count),
    failAt: only(!isFlat, count),
    status: only(!isFlat, v.union([v.string(), v.number()])),
    stoppedFirst: only(!isFlat, flag),
  });
}
