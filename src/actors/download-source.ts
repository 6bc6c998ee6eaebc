import { fromCallback } from 'xstate';
import type { DownloadInput } from '../../machines/download/setup.js';
import { fetchPresigned } from '../download/http/fetch-presigned.js';
import { eventOf, isResumable, jobOf } from '../download/job.js';
import { isStopped, receiveChunks } from '../download/receive-chunks.js';
import { RecoverableFailure } from '../download/failures.js';
import { Transfer } from '../download/transfer.js';

// A transfer that brings this much resets the count of retries, so a poor link still gets a large file through.
const HEADWAY = 2 ** 20;

/** Runs one transfer, in the session's dialect. */
export const downloadSource = fromCallback<{ type: 'cancel' } | { type: 'stop' }, Pick<DownloadInput, 'job'>>(
  ({ input, sendBack, receive }) => {
    const job = jobOf(input);
    const { state } = job;
    const controller = new AbortController();
    const { signal } = controller;
    const transfer = new Transfer(job, signal, () => {
      sendBack({ type: 'accepted' });
      job.reportProgress();
    });

    function report(thrown: unknown, madeHeadway?: boolean): void {
      if (!signal.aborted) sendBack(eventOf(job, thrown, madeHeadway));
    }

    /** Gives whatever ended the transfer early. */
    async function run(): Promise<unknown> {
      let held = Infinity;
      try {
        await state.open(isResumable(job), signal);
        held = state.received;
        const isFlat = job.runtime.settings.dialect === 'flat';
        await (isFlat ? fetchPresigned(transfer) : receiveChunks(transfer));
        if (!signal.aborted) sendBack({ type: 'complete' });
        return undefined;
      } catch (thrown) {
        report(thrown, state.received - held >= HEADWAY);
        return thrown;
      }
    }

    async function cancel(): Promise<void> {
      controller.abort(null);
      await transfer.stopStream(false);
    }

    /** The token is for the place after the stream's last chunk, so that must be waited for. */
    async function stop(): Promise<void> {
      transfer.unthrottle();
      const token = await transfer.stopStream(true);
      if (token === undefined || signal.aborted) return;
      const ending = await running;
      if (ending instanceof RecoverableFailure && isStopped(ending.error.status))
        state.bookmark = { token, offset: transfer.position };
    }

    state.sink.listener = { drained: () => transfer.onDrain(), failed: report };
    const running = run();
    receive(
      ({ type }) => void (type === 'stop' ? stop() : cancel()).then(() => sendBack({ type: 'stopped' })),
    );
    return () => void cancel();
  },
);
