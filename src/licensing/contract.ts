import type {
  FullLicensingSnapshot,
  LicensingSnapshot,
  LicensingStatus,
} from '../../machines/licensing/snapshot.js';
import type { CallOptions } from '../calls/call-options.js';
import type { DownloadOptions } from '../download/download-options.js';
import type { Credentials } from '../protocol/arguments.js';

export type * from '../../machines/licensing/snapshot.js';
export type { LockReason, PublishedApp } from '../../machines/licensing/standing.js';

export interface ReadOptions extends CallOptions {
  /** Insists on the server's answer, and never gives a stored copy. */
  readonly fresh?: boolean | undefined;
}

export interface FileOptions extends ReadOptions, Pick<DownloadOptions, 'onProgress'> {}

/** The least that the gate and the React bindings need, so that a handle is easy to write by hand. */
export interface LicensingHandle<Snapshot extends LicensingSnapshot = LicensingSnapshot> {
  readonly status: LicensingStatus;
  /** Safe to repeat. The far side of a bridge has none. */
  start?(): unknown;
  /** The same object until something changes. */
  getSnapshot(): Snapshot;
  /** Calls the listener at once and at each change. Returns a function that unsubscribes. */
  subscribe(listener: (snapshot: Snapshot) => unknown): () => void;
  /** True only while `active` with this level, judged by the clock at the moment of asking. */
  hasLevel(level: string): boolean;
  /** Works from every status, and rejects with the `BlazeauthError` of a refusal or an outage. */
  activate(proof: string | Credentials, options?: CallOptions): Promise<Snapshot>;
  /** Asks the server now. */
  refresh(): Promise<Snapshot>;
  /** Forgets the key and the record, offline too. */
  signOut(): Promise<Snapshot>;
}

/** What this package's own handles have: `createLicensing`, `connectLicensing` and `fakeLicensing` each give one. */
export interface FullLicensingHandle extends LicensingHandle<FullLicensingSnapshot> {
  /** Creates the account and signs in. A failure leaves the present user as they were. */
  signUp(account: Credentials, options?: CallOptions): Promise<FullLicensingSnapshot>;
  /** Adds a key to the account that is signed in, also while it is locked for lack of one. */
  redeem(key: string, options?: CallOptions): Promise<FullLicensingSnapshot>;
  /** A variable, from the server or from its stored copy. It rejects unless the user is `active`. */
  getVariable(name: string, options?: ReadOptions): Promise<string>;
  /** A verified file of up to 32 MiB, from the server or from its stored copy. It rejects unless the user is `active`. */
  getFile(name: string, options?: FileOptions): Promise<Uint8Array<ArrayBuffer>>;
}
