import { fromCallback, type EventObject } from 'xstate';
import type { DownloadInput } from '../../../machines/download-setup.js';
import { eventOf, jobOf, type Job } from './job.js';
import { mismatch, noChecksumError } from './setback.js';

/** Compares the checksum, and only then lets the sink hand the file over. */
export const verify = fromCallback<EventObject, Pick<DownloadInput, 'job'>>(({ input, sendBack }) => {
  const job = jobOf(input);
  check(job).then(
    () => sendBack({ type: 'verified' }),
    (thrown: unknown) => sendBack(eventOf(job, thrown)),
  );
});

async function check({ ledger, allowUnverified }: Job): Promise<void> {
  if (ledger.checksum === undefined) {
    if (!allowUnverified) throw noChecksumError();
  } else if (ledger.digest() !== ledger.checksum) {
    throw mismatch("its SHA-256 is not the server's checksum", 'checksum_mismatch');
  }
  await ledger.sink.commit?.();
}
