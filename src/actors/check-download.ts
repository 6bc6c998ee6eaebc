import { fromCallback, type EventObject } from 'xstate';
import type { DownloadInput } from '../../machines/download/setup.js';
import { eventOf, jobOf, type Job } from '../download/job.js';
import { mismatch, noChecksumError } from '../download/failures.js';

/** Compares the checksum, and only then lets the sink hand the file over. */
export const checkDownload = fromCallback<EventObject, Pick<DownloadInput, 'job'>>(({ input, sendBack }) => {
  const job = jobOf(input);
  const report = (thrown: unknown): void => sendBack(eventOf(job, thrown));
  try {
    // A mismatch is told within this step, so no abort can slip in ahead of it and go unheard.
    check(job);
    Promise.resolve(job.state.sink.commit?.()).then(() => sendBack({ type: 'verified' }), report);
  } catch (thrown) {
    report(thrown);
  }
});

function check({ state, allowUnverified }: Job): void {
  if (state.checksum === undefined) {
    if (!allowUnverified) throw noChecksumError();
  } else if (state.digest() !== state.checksum) {
    throw mismatch("its SHA-256 is not the server's checksum", 'checksum_mismatch');
  }
}
