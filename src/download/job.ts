import type { DownloadEvent } from '../../machines/download/setup.js';
import type { Sealed } from '../../machines/sealed.js';
import { BlazeauthError } from '../base/blazeauth-error.js';
import type { Runtime } from '../calls/runtime.js';
import type { Terms } from './download-request.js';
import type { DownloadState } from './download-state.js';
import { RecoverableFailure, downloadError } from './failures.js';

/** What the actors of one download share. */
export interface Job extends Omit<Terms, 'retries'> {
  readonly runtime: Runtime;
  readonly name: string;
  readonly state: DownloadState;
  /** Tells the caller what the download state now holds. It never throws. */
  reportProgress(): void;
  resolve(): void;
  /** Without an error, with the reason of the abort. Only the first call counts. */
  reject(error: BlazeauthError | undefined): void;
}

export function jobOf({ job }: { readonly job: Sealed | null }): Job {
  return (job as Sealed<Job>).reveal();
}

/** Whether the server can be asked for only the rest of the file. */
export function isResumable({ runtime, state }: Job): boolean {
  return runtime.settings.dialect === 'flat' || state.bookmark !== undefined;
}

/** Puts whatever a download's actor threw into the chart's terms. */
export function eventOf({ state }: Job, thrown: unknown, madeHeadway = false): DownloadEvent {
  if (thrown instanceof BlazeauthError) return { type: 'failure', error: thrown };
  if (!(thrown instanceof RecoverableFailure)) {
    return { type: 'failure', error: downloadError('see the cause', false, thrown) };
  }
  const { type, error } = thrown;
  if (type === 'interrupted') return { type, error, madeHeadway };
  // A file that came in one piece would only come the same way again.
  return { type, error, canStartOver: state.isPieced && state.sink.canRewind };
}
