import type { CallOptions } from '../calls/call-options.js';
import type { Credentials } from '../protocol/arguments.js';

/** Only `active` lets the user in. */
export type LicensingStatus = 'checking' | 'signedOut' | 'active' | 'locked';

/** Why a user is `locked`. `unavailable` means that the application is paused, deleted or unknown. */
export type LockReason =
  | 'offline'
  | 'paused'
  | 'expired'
  | 'revoked'
  | 'otherDevice'
  | 'reset'
  | 'disconnected'
  | 'unavailable'
  | 'clock';

/** Plain JSON. Times are milliseconds since 1970. */
export interface LicensingSnapshot {
  readonly status: LicensingStatus;
  /** Null unless the status is `locked`. */
  readonly reason: LockReason | null;
  /** Empty unless the status is `active`. */
  readonly levels: readonly string[];
  /** Null for a license that never expires. */
  readonly expiresAt: number | null;
  /** Whether a link to the server stands now. */
  readonly isOnline: boolean;
  /** When the server last vouched for the user. */
  readonly confirmedAt: number | null;
  /** When the user will be locked out unless the server is reached. Null while online, and unless `active`. */
  readonly offlineUntil: number | null;
}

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
