import { DEFAULT_RETRIES } from '../../machines/download/setup.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { flag, wholeNumber } from '../protocol/arguments.js';
import { createRequest } from '../protocol/request.js';
import { timeoutOf } from '../calls/call-options.js';
import type { Runtime } from '../calls/runtime.js';
import type { DownloadOptions } from './download-options.js';

/** A caller's wish for a file. */
export interface DownloadRequest {
  readonly runtime: Runtime;
  readonly name: string;
  readonly options: DownloadOptions;
  /** Aborts with the caller's signal, and when the session ends. */
  readonly signal: AbortSignal;
}

/** A request's options, with the defaults filled in. */
export interface Terms {
  /** The longest stall, in milliseconds, or `Infinity`. */
  readonly timeout: number;
  readonly retries: number;
  readonly allowUnverified: boolean;
}

/** Checks all of a caller's input, before a sink or the server is touched. */
export function termsOf({ runtime: { settings }, name, options }: DownloadRequest): Terms {
  createRequest(settings, 'download', [name, 0]);
  if (options.onProgress != null && typeof options.onProgress !== 'function')
    throw invalidArgument('onProgress must be a function.');
  return {
    timeout: timeoutOf(options, settings.timeout),
    retries: wholeNumber(options.retries ?? DEFAULT_RETRIES, 'retries'),
    allowUnverified: flag(options.allowUnverified ?? false, 'allowUnverified'),
  };
}
