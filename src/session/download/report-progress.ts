import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { DownloadOrder } from '../../download/download-request.js';
import type { Ledger } from '../../download/download-state.js';

/** A faulty progress bar must not cost the file, so what it throws goes where a listener's error would. */
export function reportProgress(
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
