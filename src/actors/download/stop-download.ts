import { BlazeauthError } from '../../protocol/blazeauth-error.js';
import type { Runtime } from '../runtime.js';
import type { TransferToken } from './token.js';

/** A download whose caller has not yet seen it end. */
interface OpenDownload {
  readonly name: string;
  /** Absent for a stream that is verified, and only waits to be read. */
  readonly stop?: () => Promise<TransferToken | null>;
}

const open = new WeakMap<Runtime, Set<OpenDownload>>();

/** Makes a download known to `stopDownload`, until the returned function is called. */
export function enlist(runtime: Runtime, download: OpenDownload): () => void {
  const downloads = open.get(runtime) ?? new Set();
  open.set(runtime, downloads.add(download));
  return () => void downloads.delete(download);
}

/** Gives null if the download finished before it could be stopped. */
export async function stopDownload(runtime: Runtime, name: string): Promise<TransferToken | null> {
  const named = [...(open.get(runtime) ?? [])].filter((download) => download.name === name);
  const [stop, another] = named.flatMap((download) => download.stop ?? []);
  if (named.length > 0 && !another) return stop ? stop() : null;
  const cause = another
    ? 'Several downloads of this file are running. Abort them by their signals'
    : 'No download of this file is running';
  throw new BlazeauthError('invalid_state', `stopDownload cannot run. ${cause}.`);
}
