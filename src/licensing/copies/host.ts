import type { Session } from '../../session/session.js';
import type { FullLicensingHandle } from '../contract.js';
import type { LicensingRuntime } from '../runtime.js';

/** What the code that reads variables and files needs of licensing. */
export interface CopiesHost extends Pick<FullLicensingHandle, 'getSnapshot' | 'subscribe'> {
  readonly runtime: LicensingRuntime;
  /** How the keys of the present user's copies begin. Undefined when nobody may have any. */
  getPrefix(): string | undefined;
  /** Connects if need be, and keeps no process alive meanwhile. */
  borrowSession(): Promise<Session>;
  /** Sends an error, or whatever a cache threw, to the `error` event. */
  report(cause: unknown): void;
  /** Names what is in the way, if that is known. */
  timeoutError(timeout: number): Error;
}
