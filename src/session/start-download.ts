import { timeoutOf, type CallOptions } from '../calls/call-options.js';
import type { DownloadOptions } from '../download/download-options.js';
import type { DownloadRequest } from '../download/download-request.js';
import type { Outlet } from './download/to-stream.js';
import type { TransferToken } from '../download/token.js';
import type { Runtime } from '../calls/runtime.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import { onAbort } from '../base/on-abort.js';

type Downloads = typeof import('./download/index.js');

let loading: Promise<Downloads> | undefined;

/** One promise for all callers, so that they go on in the order in which they called. */
function load(): Promise<Downloads> {
  return (loading ??= import('./download/index.js').catch((cause: unknown) => {
    loading = undefined;
    const message = 'The code for downloads could not be loaded. Check the network and try again.';
    throw new BlazeauthError('download_failed', message, { retryable: true, cause });
  }));
}

/** A session's downloads know of each other only if one copy of the package runs them all. */
function downloadsOf(runtime: Runtime): Promise<Downloads> {
  return (runtime.loadDownloads ??= load)() as Promise<Downloads>;
}

/** Runs a download under a signal that from this moment on also aborts when the session ends. */
export async function withDownloadRequest<Result>(
  runtime: Runtime,
  name: string,
  options: DownloadOptions | undefined,
  work: (downloads: Downloads, request: DownloadRequest) => Promise<Result>,
  controller: AbortController = new AbortController(),
): Promise<Result> {
  timeoutOf(options, 0);
  const signal = options?.signal;
  if (signal?.aborted) throw signal.reason;
  const { endListeners } = runtime.dispatcher;
  const abort = (reason: unknown): void => controller.abort(reason);
  const stopWatching = onAbort(signal, () => abort(signal?.reason));
  endListeners.add(abort);
  const release = (): void => {
    stopWatching();
    endListeners.delete(abort);
  };
  controller.signal.addEventListener('abort', release);
  try {
    return await work(await downloadsOf(runtime), {
      runtime,
      name,
      options: options ?? {},
      signal: controller.signal,
    });
  } finally {
    release();
  }
}

export function download(
  runtime: Runtime,
  name: string,
  options: DownloadOptions | undefined,
): Promise<Uint8Array<ArrayBuffer>> {
  return withDownloadRequest(runtime, name, options, ({ toMemory }, request) => toMemory(request));
}

export function downloadStream(
  runtime: Runtime,
  name: string,
  options: DownloadOptions | undefined,
): ReadableStream<Uint8Array> {
  const cancellation = new AbortController();
  let outlet: Outlet;
  let stopWatching = (): void => {};
  const source: UnderlyingDefaultSource<Uint8Array> = {
    start(controller) {
      const enqueue = (chunk: Uint8Array): void => {
        outlet.isWanted = false;
        controller.enqueue(chunk);
      };
      const fail = (error: unknown): void => {
        outlet.isWanted = false;
        stopWatching();
        controller.error(error);
      };
      outlet = { isWanted: false, onWanted: () => {}, enqueue };
      const work = ({ toStream }: Downloads, request: DownloadRequest): Promise<void> => {
        // An abort also ends a stream whose bytes have all arrived.
        stopWatching = onAbort(options?.signal, () => fail(options?.signal?.reason));
        return toStream(request, outlet);
      };
      withDownloadRequest(runtime, name, options, work, cancellation)
        .then(() => controller.close())
        .then(() => stopWatching(), fail);
    },
    pull() {
      outlet.isWanted = true;
      outlet.onWanted();
    },
    cancel(reason) {
      outlet.isWanted = false;
      stopWatching();
      cancellation.abort(reason);
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

export async function stopDownload(
  runtime: Runtime,
  name: string,
  options: CallOptions | undefined,
): Promise<TransferToken | null> {
  return (await downloadsOf(runtime)).stopDownload(runtime, name, options);
}
