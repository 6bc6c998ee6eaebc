// Loaded by the first download, so that an application which makes none pays nothing for it.
import type { DownloadOrder } from '../../download/download-request.js';
import { Ledger } from '../../download/download-state.js';
import { MemorySink } from '../../download/memory-sink.js';
import { runDownload } from './run-download.js';
import { ledgerOf } from '../../download/token.js';

export { Ledger, ledgerOf, runDownload };
export { stopDownload } from './stop-download.js';
export { toStream } from './to-stream.js';

export async function toMemory(order: DownloadOrder): Promise<Uint8Array<ArrayBuffer>> {
  const { runtime, name, options } = order;
  const ledger = options.resume
    ? ledgerOf(options.resume, name, MemorySink)
    : new Ledger(new MemorySink(runtime.settings.limits.maxDownloadBytes));
  await runDownload(order, ledger);
  return ledger.sink.bytes;
}
