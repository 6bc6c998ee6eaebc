import { BlazeauthError } from '../../base/blazeauth-error.js';
import { untilAborted } from '../../base/until-aborted.js';
import { timeoutOf, type CallOptions } from '../../calls/call-options.js';
import type { Runtime } from '../../calls/runtime.js';
import type { TransferToken } from '../../download/token.js';

/** A download whose caller has not yet seen it end. */
interface OpenDownload {
  readonly name: string;
  /** Waits for the server for `timeout` at most. Absent for a stream that is verified, and only waits to be read. */
  readonly stop?: (timeout: number) => Promise<TransferToken | null>;
}

const open = new WeakMap<Runtime, Set<OpenDownload>>();

/** Makes a download known to `stopDownload`, until the returned function is called. */
export function enlist(runtime: Runtime, download: OpenDownload): () => void {
  const downloads = open.get(runtime) ?? new Set();
  open.set(runtime, downloads.add(download));
  return () => void downloads.delete(download);
}

/** Gives null if the download finished before it could be stopped. An abort ends the wait, not the stop. */
export async function stopDownload(
  runtime: Runtime,
  name: string,
  options: CallOptions | undefined,
): Promise<TransferToken | null> {
  // The stop request and the stream have deadlines of their own, so none is needed by default.
  const timeout = timeoutOf(options, Infinity);
  const signal = options?.signal;
  if (signal?.aborted) throw signal.reason;
  const { stop } = find(runtime, name);
  return stop ? untilAborted(signal, stop(timeout)) : null;
}

/** The one running download of this file, or else one that only waits to be read. */
function find(runtime: Runtime, name: string): OpenDownload {
  const named = [...(open.get(runtime) ?? [])].filter((download) => download.name === name);
  const [found = named[0], another] = named.filter(({ stop }) => stop);
  if (found && !another) return found;
  const cause = another
    ? 'Several downloads of this file are running. Abort them by their signals'
    : 'No download of this file is running';
  throw new BlazeauthError('invalid_state', `stopDownload cannot run. ${cause}.`);
}
