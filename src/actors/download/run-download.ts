import { createActor } from 'xstate';
import { downloadMachine } from '../../../machines/download.js';
import { DEFAULT_RETRIES, stoppedFault } from '../../../machines/download-setup.js';
import { Sealed } from '../../../machines/sealed.js';
import { flag, invalidArgument, wholeNumber } from '../../protocol/arguments.js';
import { BlazeauthError } from '../../protocol/blazeauth-error.js';
import { createRequest } from '../../protocol/request.js';
import { errorOf } from '../call-errors.js';
import { timeoutOf } from '../call-options.js';
import { onAbort } from '../on-abort.js';
import type { Runtime } from '../runtime.js';
import type { DownloadOptions } from './download-options.js';
import { isResumable, jobOf, type Job } from './job.js';
import type { Ledger } from './ledger.js';
import { source } from './source.js';
import { enlist } from './stop-download.js';
import { issueToken, spendToken, type TransferToken } from './token.js';
import { verify } from './verify.js';

/** A caller's wish for a file. */
export interface DownloadOrder {
  readonly runtime: Runtime;
  readonly name: string;
  readonly options: DownloadOptions;
  /** Aborts with the caller's signal, and when the session ends. */
  readonly signal: AbortSignal;
}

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
    const fail: Job['reject'] = (error) => reject(error ?? signal.reason);
    job = {
      ...terms,
      runtime,
      name,
      ledger,
      reportProgress: () => report(order, ledger),
      resolve,
      reject: fail,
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
  const send = (type: 'abort' | 'stop'): void => {
    if (actor.getSnapshot().status === 'active') actor.send({ type });
  };

  let token: TransferToken | undefined;
  const delist = enlist(runtime, {
    name,
    stop() {
      send('stop');
      return finished.then(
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

/** Checks all of a caller's input, before a sink or the server is touched. */
function termsOf({
  runtime: { settings },
  name,
  options,
}: DownloadOrder): Pick<Job, 'timeout' | 'allowUnverified'> & { retries: number } {
  createRequest(settings, 'download', [name, 0]);
  if (typeof (options.onProgress ?? report) !== 'function')
    throw invalidArgument('onProgress must be a function.');
  return {
    timeout: timeoutOf(options, settings.timeout),
    retries: wholeNumber(options.retries ?? DEFAULT_RETRIES, 'retries'),
    allowUnverified: flag(options.allowUnverified ?? false, 'allowUnverified'),
  };
}

/** A faulty progress bar must not cost the file, so what it throws goes where a listener's error would. */
function report(
  { runtime: { session }, options, signal }: DownloadOrder,
  { received, total = 0 }: Ledger,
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
    if (result instanceof Promise) result.catch(failed);
  } catch (error) {
    failed(error);
  }
}
