import { onAbort } from '../../base/on-abort.js';
import type { DownloadRequest } from '../../download/download-request.js';
import { DownloadState } from '../../download/download-state.js';
import { runDownload } from './run-download.js';
import { enlist } from './stop-download.js';
import { StreamSink } from '../../download/stream-sink.js';
import { stateOf } from '../../download/token.js';

/** The producing end of a `ReadableStream` that has no queue of its own. */
export interface Outlet {
  /** Whether a read is waiting. */
  isWanted: boolean;
  /** Runs when a read begins to wait. */
  onWanted: () => void;
  enqueue(chunk: Uint8Array): void;
}

/** Resolves once the file is verified and its last chunk has been read. */
export async function toStream(request: DownloadRequest, outlet: Outlet): Promise<void> {
  const { runtime, name, options, signal } = request;
  const state = options.resume
    ? stateOf(options.resume, name, StreamSink)
    : new DownloadState(new StreamSink());
  const { sink } = state;
  let onEmpty = (): void => {};

  function serve(): void {
    const chunk = outlet.isWanted ? sink.read() : undefined;
    if (chunk) outlet.enqueue(chunk);
    if (sink.backlog === 0) onEmpty();
  }

  const finished = runDownload(request, state);
  sink.onWrite = outlet.onWanted = serve;
  serve();
  try {
    await finished;
  } catch (error) {
    outlet.onWanted = () => {};
    throw error;
  }
  if (sink.backlog === 0) return;
  // The file is safe here by now, so the session may end; only the reader can still give up.
  const delist = enlist(runtime, { name });
  if (signal.aborted) delist();
  const stopWatching = onAbort(signal, delist);
  await new Promise<void>((resolve) => (onEmpty = resolve));
  stopWatching();
  delist();
}
