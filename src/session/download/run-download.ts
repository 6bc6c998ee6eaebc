import { createActor } from 'xstate';
import { downloadMachine } from '../../../machines/download/chart.js';
import { retryDelay } from '../../../machines/download/setup.js';
import { stoppedFault } from '../../../machines/download/setup.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { holding } from '../../base/holding.js';
import { onAbort } from '../../base/on-abort.js';
import { throwIfAborted } from '../../base/throw-if-aborted.js';
import { errorOf } from '../../calls/error-of.js';
import { termsOf, type DownloadRequest } from '../../download/download-request.js';
import { isResumable, jobOf, type Job } from '../../download/job.js';
import type { DownloadState } from '../../download/download-state.js';
import { downloadSource } from '../../actors/download-source.js';
import { enlist } from './stop-download.js';
import { issueToken, spendToken, type TransferToken } from '../../download/token.js';
import { checkDownload } from '../../actors/check-download.js';

const wiredMachine = downloadMachine.provide({
  actors: { source: downloadSource, verify: checkDownload },
  actions: {
    discardBytes: ({ context }) => jobOf(context).state.rewind(),
    resolve: ({ context }) => jobOf(context).resolve(),
    reject: ({ context }) => jobOf(context).reject(context.error ? errorOf(context.error) : undefined),
  },
  delays: { retryDelay: ({ context }) => retryDelay(context, Math.random()) },
});

let downloadCount = 0;

/**
 * Runs the download chart, and settles once the download state's sink has the whole file or has been abandoned.
 * Bad input throws at once, and leaves the download state and its token as they were.
 */
export function runDownload(request: DownloadRequest, state: DownloadState): Promise<void> {
  const { runtime, name, options, signal } = request;
  const { settings, session, time } = runtime;
  const { retries, ...terms } = termsOf(request);
  throwIfAborted(signal);
  if (options.resume) spendToken(options.resume);

  let job!: Job;
  const finished = new Promise<void>((resolve, reject) => {
    job = {
      ...terms,
      runtime,
      name,
      state,
      reportProgress: () => reportProgress(request, state),
      resolve,
      reject: (error) => reject(error ?? signal.reason),
    };
  }).catch(async (error: unknown) => {
    await state.sink.abandon?.(isResumable(job), actor.getSnapshot().context.error === stoppedFault);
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
          return (token ??= issueToken(name, state));
        },
      );
    },
  });
  const stopWatching = onAbort(signal, () => send('abort'));
  actor.start();
  return holding(settings.network.hold, finished).finally(() => {
    stopWatching();
    delist();
  });
}

/** A faulty progress bar must not cost the file, so what it throws goes where a listener's error would. */
function reportProgress(
  { runtime: { session }, options, signal }: DownloadRequest,
  { received, total = 0 }: DownloadState,
): void {
  if (!options.onProgress || signal.aborted) return;
  const failed = (cause: unknown): void => {
    const error = new BlazeauthError('invalid_argument', 'onProgress threw, and the download goes on.', {
      cause,
    });
    if (session.getSnapshot().status === 'active') session.send({ type: 'fault', error });
  };
  try {
    const result = options.onProgress({ received, total });
    Promise.resolve(result).catch(failed);
  } catch (error) {
    failed(error);
  }
}
