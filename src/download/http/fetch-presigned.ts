import { BlazeauthError } from '../../base/blazeauth-error.js';
import { throwIfAborted } from '../../base/throw-if-aborted.js';
import type { Fields } from '../../protocol/dialect.js';
import { readChecksum, readPresigned } from '../../protocol/file-replies.js';
import type { FileMetadata } from '../../protocol/replies.js';
import type { Link } from '../../calls/link.js';
import { binaryRevisionError, watchForBinary } from './binary-revision.js';
import { getBody } from './get-body.js';
import { interruption, noChecksumError } from '../failures.js';
import type { Transfer } from '../transfer.js';

/** The flat dialect's transfer: a URL over the socket, then the bytes over HTTP. */
export async function fetchPresigned(transfer: Transfer): Promise<void> {
  const { state } = transfer.job;
  const reply = await askForUrl(transfer).catch((error: unknown) => {
    if (error instanceof BlazeauthError && error.statusName === 'FileInvalidResumeOffset') return undefined;
    throw error;
  });
  if (reply) {
    const { presigned_url: url, file_size: size, file_checksum: checksum } = readPresigned(reply);
    accept(transfer, size, checksum);
    if (size > state.received) await getBody(transfer, url);
  } else {
    // Nothing is left to send: the file is empty, or all in hand, or has shrunk. Only its metadata says which.
    const { size, checksum } = await transfer.ask<FileMetadata>('getFileMetadata', [transfer.job.name]);
    accept(transfer, size, readChecksum(checksum));
  }
  if (state.received === state.total) return;
  throw interruption(`it ended after ${state.received} of ${state.total} bytes`);
}

function accept(transfer: Transfer, size: number, checksum: string | undefined): void {
  throwIfAborted(transfer.signal);
  if (checksum === undefined && !transfer.job.allowUnverified) throw noChecksumError();
  transfer.job.state.expect(size, checksum);
  transfer.accept();
}

function askForUrl(transfer: Transfer): Promise<Fields> {
  const { name, state } = transfer.job;
  return new Promise((resolve, reject) => {
    let stopWatching = (): void => {};

    function onSent(link: Link): void {
      stopWatching();
      stopWatching = watchForBinary(link, () => {
        transfer.beginStream(link);
        void transfer.stopStream(false);
        reject(binaryRevisionError());
      });
    }

    // The watch outlasts an abort or a timeout, since the frames may come all the same.
    transfer.ask('download', [name, state.received], { onSent }).then(
      (reply) => {
        stopWatching();
        resolve(reply);
      },
      (error: unknown) => {
        if (error instanceof BlazeauthError && error.code !== 'timed_out') stopWatching();
        reject(error);
      },
    );
  });
}
