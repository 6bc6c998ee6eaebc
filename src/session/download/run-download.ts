import { createActor } from 'xstate';
import { downloadMachine } from '../../../machines/download/chart.js';
import { stoppedFault } from '../../../machines/download/setup.js';
import { Sealed } from '../../../machines/sealed.js';
import { onAbort } from '../../base/on-abort.js';
import { errorOf } from '../../calls/call-errors.js';
import { termsOf, type DownloadOrder } from '../../download/download-request.js';
import { isResumable, jobOf, type Job } from '../../download/job.js';
import type { Ledger } from '../../download/download-state.js';
import { reportProgress } from './report-progress.js';
import { source } from '../../actors/download-source.js';
import { enlist } from './stop-download.js';
import { issueToken, spendToken, type TransferToken } from '../../download/token.js';
import { verify } from '../../actors/check-download.js';

const wiredMachine = downloadMachine.provide({
  actors: { source, verify },
  actions: {
    discardBytes: ({ context }) => jobOf(context).ledger.rewind(),
    resolve: ({ context }) => jobOf(context).resolve(),
    reject: ({ context }) => jobOf(context).reject(context.error ? errorOf(context.error) : undefined),
  },
});

let downloadCount = 0;

/**
 * Runs the download chart, and settles once the ledger's sink has the whole file or has been abandoned.
 * Bad input throws at once, and leaves the ledger and its token as they were.
 */
export function runDownload(order: DownloadOrder, ledger: Ledger): Promise<void> {
  const { runtime, name, options, signal } = order;
  const { settings, session, time } = runtime;
  const { retries, ...terms } = termsOf(order);
  signal.throwIfAborted();
  if (options.resume) spendToken(options.resume);

  let job!: Job;
  const finished = new Promise<void>((resolve, reject) => {
    job = {
      ...terms,
      runtime,
      name,
      ledger,
      reportProgress: () => reportProgress(order, ledger),
      resolve,
      reject: (error) => reject(error ?? signal.reason),
    };
  }).catch(async (error: unknown) => {
    await ledger.sink.abandon?.(isResumable(job));
    throw error;
  });
  const input = { job: new Sealed(job), retries, name, session: session.sessionId };
  const actor = createActor(wiredMachine, {
    id: `download ${++downloadCount}`,
    input,
    clock: { setTimeout: (run, delay) => time.after(delay, run), clearTimeout: (cancel) => cancel() },
    ...(settings.inspect && { inspect: settings.inspect }),
  });
  const send = (type: 'abort' | 'stop' | 'stopped'): void => {
    if (actor.getSnapshot().status === 'active') actor.send({ type });
  };

  let token: TransferToken | undefined;
  const delist = enlist(runtime, {
    name,
    stop(timeout) {
      send('stop');
      // Without the server's answer the token lacks only a bookmark, which is better than losing the bytes.
      const cancelTimer = time.after(timeout, () => send('stopped'));
      return finished.finally(cancelTimer).then(
        () => null,
        (error: unknown) => {
          if (actor.getSnapshot().context.error !== stoppedFault) throw error;
          return (token ??= issueToken(name, ledger));
        },
      );
    },
  });
  const stopWatching = onAbort(signal, () => send('abort'));
  actor.start();
  return finished.finally(() => {
    stopWatching();
    delist();
  });
}
