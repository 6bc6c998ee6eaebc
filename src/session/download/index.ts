// Loaded by the first download, so that an application which makes none pays nothing for it.
import type { DownloadRequest } from '../../download/download-request.js';
import { DownloadState } from '../../download/download-state.js';
import { MemorySink } from '../../download/memory-sink.js';
import { runDownload } from './run-download.js';
import { stateOf } from '../../download/token.js';

export { DownloadState, stateOf, runDownload };
export { stopDownload } from './stop-download.js';
export { toStream } from './to-stream.js';

export async function toMemory(request: DownloadRequest): Promise<Uint8Array<ArrayBuffer>> {
  const { runtime, name, options } = request;
  const state = options.resume
    ? stateOf(options.resume, name, MemorySink)
    : new DownloadState(new MemorySink(runtime.settings.limits.maxDownloadBytes));
  await runDownload(request, state);
  return state.sink.bytes;
}
