import { BlazeauthError, type ErrorCode, type ErrorDetails } from '../base/blazeauth-error.js';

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

/** The chart asks again. `details` say what the caller is told if that does not help. */
export function interruption(cause: string, details: ErrorDetails = {}): RecoverableFailure {
  const { retryable = true } = details;
  const message = `The download failed: ${cause}. ${retryable ? 'Try again later' : "Tell the file's vendor"}.`;
  return new RecoverableFailure(
    'interrupted',
    new BlazeauthError('download_failed', message, { ...details, retryable }),
  );
}

export function mismatch(cause: string, code: ErrorCode = 'download_failed'): RecoverableFailure {
  const message = `The download was discarded: ${cause}. Download it again.`;
  return new RecoverableFailure('mismatch', new BlazeauthError(code, message, { retryable: true }));
}

export function noChecksumError(): BlazeauthError {
  return downloadError('the server sent no checksum. Pass allowUnverified to take the file without', false);
}
