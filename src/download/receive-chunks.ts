import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Fields } from '../protocol/dialect.js';
import { readChecksums, readFileSize } from '../protocol/file-replies.js';
import { STATUS_OK, statusNameOf } from '../protocol/statuses.js';
import type { Sha256 } from '../transport/contract.js';
import { platform } from '../transport/platform.js';
import type { Link } from '../calls/link.js';
import type { Bookmark } from './download-state.js';
import { RecoverableFailure, interruption, mismatch } from './failures.js';
import { createThrottle } from './throttle.js';
import type { Transfer } from './transfer.js';

/**
 * The envelope dialect's transfer: headers and their bytes, on the socket. Without a bookmark the server can
 * only start from the first byte, and the download state skips what it has.
 */
export async function receiveChunks(transfer: Transfer): Promise<void> {
  const { state } = transfer.job;
  const bookmark = state.bookmark && state.bookmark.offset <= state.received ? state.bookmark : undefined;
  // From the first byte, the range is the file, and one hash serves for both.
  const rangeHash = bookmark?.offset ? await platform.createSha256() : undefined;
  // Here the checksum comes last, so one from an earlier transfer has nothing to be compared with yet.
  state.checksum = undefined;
  let last: Fields;
  try {
    last = await stream(transfer, bookmark, rangeHash);
  } catch (error) {
    if (!(error instanceof BlazeauthError)) throw error;
    if (error.code === 'connection_lost')
      throw interruption('the link to the server broke', { cause: error });
    const isStaleToken = bookmark && error.status !== undefined && transfer.position === bookmark.offset;
    throw isStopped(error.status) || isStaleToken ? new RecoverableFailure('interrupted', error) : error;
  }
  if (transfer.position !== state.total)
    throw mismatch(`it ended after ${transfer.position} of ${state.total} bytes`);
  const { file_checksum: whole, range_checksum: range } = readChecksums(last);
  const expectedRange = rangeHash ? rangeHash.hex() : (whole ?? range);
  if (range !== undefined && range !== expectedRange) {
    throw mismatch("the bytes do not have the stream's checksum", 'checksum_mismatch');
  }
  state.checksum = whole ?? (rangeHash ? undefined : range);
}

/** Gives the last header. */
function stream(transfer: Transfer, bookmark: Bookmark | undefined, rangeHash?: Sha256): Promise<Fields> {
  const { runtime, state, name, timeout } = transfer.job;
  transfer.position = bookmark?.offset ?? 0;
  return new Promise((resolve, reject) => {
    const throttle = createThrottle(transfer, fail);
    let take = takeFirst;
    let cancelStall: (() => void) | undefined;

    /** Every header restarts the call's deadline, so a run of empty ones needs a deadline of its own. */
    function watchForStall(): void {
      cancelStall = runtime.time.after(timeout, () => {
        if (runtime.dispatcher.backpressure.isPaused) return watchForStall();
        const message = `The server sent no bytes of the file for ${timeout} ms. Try again, or allow more time.`;
        fail(new BlazeauthError('timed_out', message, { retryable: true }));
      });
    }

    function fail(error: unknown): void {
      take = () => {};
      throttle.release();
      reject(error);
    }

    function takeFirst(header: Fields, bytes: Uint8Array): void {
      // Whether a resumed stream names the file's size or that of the rest is unknown, so neither is read.
      state.expect(bookmark && state.total !== undefined ? state.total : readFileSize(header));
      take = takeNext;
      transfer.accept();
      takeNext(header, bytes);
    }

    function takeNext(_header: Fields, bytes: Uint8Array): void {
      if (transfer.signal.aborted) return;
      throttle.checkRoom();
      rangeHash?.update(bytes);
      transfer.take(bytes);
      throttle.adjust();
    }

    function onChunk(header: Fields, bytes: Uint8Array): void {
      const { status } = header;
      if (bytes.length > 0) {
        cancelStall?.();
        cancelStall = undefined;
      } else if (!cancelStall) watchForStall();
      try {
        if (!status || status === STATUS_OK || (isStopped(status) && bytes.length > 0)) take(header, bytes);
      } catch (error) {
        fail(error);
      }
      if (!status) return;
      transfer.endStream();
      throttle.release();
    }

    function onSent(link: Link): void {
      state.bookmark = undefined;
      transfer.beginStream(link);
    }

    transfer.onDrain = throttle.adjust;
    transfer.unthrottle = throttle.release;
    const spec = { onChunk, onSent };
    const asked = bookmark
      ? transfer.ask('resumeTransfer', [bookmark.token], spec)
      : transfer.ask('download', [name, 0], spec);
    void asked.then(resolve, fail).then(() => cancelStall?.());
  });
}

export function isStopped(status: unknown): boolean {
  return statusNameOf('envelope', status as number) === 'FileTransferStopped';
}
