import type { LicensingSnapshot, LicensingStatus } from '../../machines/licensing/selectors.js';
import type { CallOptions } from '../calls/call-options.js';
import type { Credentials } from '../protocol/arguments.js';

export type { LockReason } from '../../machines/licensing/standing.js';
export type { LicensingSnapshot, LicensingStatus };

/** What a user interface needs. Both `createLicensing` and `connectLicensing` give one. */
export interface LicensingHandle {
  readonly status: LicensingStatus;
  /** Safe to repeat. The far side of a bridge has none. */
  start?(): unknown;
  /** The same object until something changes. */
  getSnapshot(): LicensingSnapshot;
  /** Calls the listener at once and at each change. Returns a function that unsubscribes. */
  subscribe(listener: (snapshot: LicensingSnapshot) => unknown): () => void;
  /** True only while `active` with this level, judged by the clock at the moment of asking. */
  hasLevel(level: string): boolean;
  /** Works from every status, and rejects with the `BlazeauthError` of a refusal or an outage. */
  activate(proof: string | Credentials, options?: CallOptions): Promise<LicensingSnapshot>;
  /** Asks the server now. */
  refresh(): Promise<LicensingSnapshot>;
  /** Forgets the key and the record, offline too. */
  signOut(): Promise<LicensingSnapshot>;
}
