import type { LockReason, PublishedApp } from './standing.js';

/** Only `active` lets the user in. */
export type LicensingStatus = 'checking' | 'signedOut' | 'active' | 'locked';

/** What is in the way. Only `network` means that the service was not reached. */
export type ProblemKind = 'network' | 'service' | 'quota' | 'rateLimit' | 'storage' | 'setup';

export interface LicensingProblem {
  readonly kind: ProblemKind;
  /** For the developer. `describeLicensing` gives a sentence for the user. */
  readonly message: string;
}

export interface LicensingUser {
  readonly kind: 'key' | 'account';
  /** Random. It changes when the user does, and not when the same user signs in again. */
  readonly id: string;
  /** The login, the email address, or the last few characters of the key. */
  readonly name: string;
}

/** Plain JSON. Times are milliseconds since 1970. A hand-written handle may leave out the optional fields. */
export interface LicensingSnapshot {
  readonly status: LicensingStatus;
  /** Null unless the status is `locked`. */
  readonly reason: LockReason | null;
  /** Empty unless the status is `active`. */
  readonly levels: readonly string[];
  /** Null for a license that never expires. */
  readonly expiresAt: number | null;
  /** Whether an authorized connection is open now, in this tab or in another. */
  readonly isOnline: boolean;
  /** When the server last confirmed the user. */
  readonly confirmedAt: number | null;
  /** When the user will be locked out unless the server is reached. Null while online, and unless `active`. */
  readonly offlineUntil: number | null;
  /** Null unless something is in the way, which can be so in any status. */
  readonly problem?: LicensingProblem | null;
  /** Who is signed in, offline and locked too. */
  readonly user?: LicensingUser | null;
  /** The device's id, for support. Null until it is known. */
  readonly clientId?: string | null;
  /** What the server last said of the application, offline too. */
  readonly app?: PublishedApp | null;
}

/** The snapshot that this package's own handles give, which has every field. */
export type FullLicensingSnapshot = Required<LicensingSnapshot>;

/** What holds before anything is known. */
export const CHECKING: FullLicensingSnapshot = /* @__PURE__ */ Object.freeze({
  status: 'checking',
  reason: null,
  levels: /* @__PURE__ */ Object.freeze([]),
  expiresAt: null,
  isOnline: false,
  confirmedAt: null,
  offlineUntil: null,
  problem: null,
  user: null,
  clientId: null,
  app: null,
});
