import { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';

/** A failure that the download chart may overcome, by asking again or by starting over. */
export class RecoverableFailure {
  readonly type: 'interrupted' | 'mismatch';
  /** What the caller gets if it does not. */
  readonly error: BlazeauthError;

  constructor(type: RecoverableFailure['type'], error: BlazeauthError) {
    this.type = type;
    this.error = error;
  }
}

export function downloadError(cause: string, retryable: boolean, error?: unknown): BlazeauthError {
  return new BlazeauthError('download_failed', `The download failed: ${cause}.`, { retryable, cause: error });
}

export function interruption(cause: string, error?: unknown): RecoverableFailure {
  return new RecoverableFailure('interrupted', downloadError(`${cause}. Try again later`, true, error));
}

export function mismatch(cause: string, code: ErrorCode = 'download_failed'): RecoverableFailure {
  const message = `The download was discarded: ${cause}. Download it again.`;
  return new RecoverableFailure('mismatch', new BlazeauthError(code, message, { retryable: true }));
}

export function noChecksumError(): BlazeauthError {
  return downloadError('the server sent no checksum. Pass allowUnverified to take the file without', false);
}
