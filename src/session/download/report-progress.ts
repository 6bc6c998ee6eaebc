import { BlazeauthError } from '../../base/blazeauth-error.js';
import type { DownloadRequest } from '../../download/download-request.js';
import type { DownloadState } from '../../download/download-state.js';

/** A faulty progress bar must not cost the file, so what it throws goes where a listener's error would. */
export function reportProgress(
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
    if (result instanceof Promise) result.catch(failed);
  } catch (error) {
    failed(error);
  }
}
