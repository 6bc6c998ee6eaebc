import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';
import type { Block } from './block.js';
import type { FullLicensingSnapshot, LicensingProblem, ProblemKind } from './snapshot.js';
import type { LicenseRecord, LicenseTerms, PublishedApp, Verdict } from './standing.js';
import type { UserMark } from './user.js';

export type ActivationKind = 'activate' | 'signUp' | 'redeem';

/** Tries a key or credentials on a session of its own, which leaves the present license alone. */
export interface ActivateEvent<Kind extends ActivationKind = 'activate'> {
  readonly type: Kind;
  readonly proof: Sealed;
  /** In milliseconds. 0 waits for ever. */
  readonly timeout?: number | undefined;
  /** Any label; it comes back with the outcome. */
  readonly ref?: string | undefined;
}

/** What an application sends. */
export type LicensingCommand =
  | ActivateEvent
  | ActivateEvent<'signUp'>
  | ActivateEvent<'redeem'>
  /** With a `ref`, it ends only the activation that has that label. */
  | { readonly type: 'activate.cancel'; readonly ref?: string }
  | { readonly type: 'refresh' }
  /** Asks for a connection of this instance's own. Unless `isKept`, it may close again once it is idle. */
  | { readonly type: 'session.wanted'; readonly isKept: boolean }
  /** Reads the store again. */
  | { readonly type: 'store.wanted' }
  | { readonly type: 'signOut' }
  | { readonly type: 'close' };

/** An OK from the server. */
export interface Approval {
  readonly terms: LicenseTerms;
  /** When the question left, which is as new as its answer is sure to be. */
  readonly askedAt: number;
  readonly now: number;
  readonly app?: PublishedApp | null;
  /** The client id that the server accepted. The link may have had to try the device's other id. */
  readonly clientId?: string;
  /** The envelope said zero, which means "no expiry" except in a license's last second. */
  readonly isZero?: boolean;
  /** False if the connection is being closed, and so will bring no verdict. */
  readonly isListening?: boolean;
  /** A random number from 0 to 1. */
  readonly chance?: number;
}

/** An activation whose arguments have been checked, and whose client id is settled. */
export interface PreparedActivation {
  /** What to remember if the server accepts it. */
  readonly proof: Sealed;
  /** What to send, which may also hold a key to add to the account. */
  readonly given: Sealed;
  readonly addsKey: boolean;
  readonly clientId: string;
  /** Random. For a user who is new, it becomes the record's `signIn` and their id. */
  readonly id: string;
  readonly now: number;
}

/** What the tab that connects tells the others. */
export interface TabStatus {
  readonly userId: string;
  readonly isOnline: boolean;
  readonly problem: LicensingProblem | null;
}

/** What the chart's own actors send. Each `now` is the calendar, in milliseconds since 1970. */
export type LicensingReport =
  /** What the store holds: at the start, and whenever another process or tab has changed it. */
  | {
      readonly type: 'record.loaded';
      readonly record: LicenseRecord | null;
      readonly now: number;
      /** The verdict has been heard since this instance last looked, even if an equal one stood before. */
      readonly isNewVerdict?: boolean;
      /** There is no record because somebody signed out. */
      readonly isSignOut?: boolean;
      /** Nothing is stored at all, as after an approval was deleted because a verdict could not be saved. */
      readonly isEmpty?: boolean;
      /** There may be a record, but it cannot be opened yet. */
      readonly isUnreadable?: boolean;
      /** What stands against the stored user, which can be read without the cipher. */
      readonly verdict?: Verdict | null;
      readonly clientId?: string | null;
    }
  /** The store will answer each request with `store.settled`. One that never says so is not waited for. */
  | { readonly type: 'store.started' }
  | { readonly type: 'store.changed'; readonly block: Block | null; readonly lastUser: UserMark | null }
  /** The requests up to `serial` have had their attempt. */
  | {
      readonly type: 'store.settled';
      readonly serial: number;
      readonly error: Fault | null;
      readonly clientId: string | null;
      readonly now: number;
    }
  /** `passed` is the time since the context's `now`, on a clock that nobody can set. */
  | { readonly type: 'tick'; readonly now: number; readonly passed: number }
  | { readonly type: 'retry' }
  /** The network is back, or the page is shown. */
  | { readonly type: 'wake' }
  | {
      readonly type: 'check.prepared';
      readonly clientId: string;
      /** The application asked, so another tab's connection will not do. */
      readonly isDemanded: boolean;
      readonly now: number;
    }
  | { readonly type: 'activation.prepared'; readonly activation: PreparedActivation }
  | { readonly type: 'engine.started' }
  | { readonly type: 'leader.changed'; readonly leader: TabStatus | null }
  | (Approval & { readonly type: 'server.vouched' })
  /** An OK that cannot renew the record. It can only remove levels or shorten the expiry. */
  | {
      readonly type: 'server.narrowed';
      readonly terms: { readonly levels: readonly string[]; readonly expiresAt: number | null };
    }
  | {
      readonly type: 'server.refused';
      readonly verdict: Verdict;
      /** The session is still authorized and subscribed, so it would hear of an unpause or a renewal. */
      readonly isListening: boolean;
      readonly error: Fault | null;
      readonly now: number;
    }
  | { readonly type: 'server.published'; readonly app: PublishedApp }
  /** An outage of any kind, which says nothing about the user. */
  | {
      readonly type: 'link.lost';
      readonly error: Fault | null;
      readonly kind?: ProblemKind;
      /** The connection stopped answering, and nobody knows since when. */
      readonly isSilent?: boolean;
      readonly now: number;
    }
  | { readonly type: 'link.blocked'; readonly block: Block }
  | { readonly type: 'link.unused' }
  | (Approval & {
      readonly type: 'activation.succeeded';
      readonly proof: Sealed;
      readonly link: Sealed | null;
    })
  | {
      readonly type: 'activation.failed';
      readonly error: Fault;
      /** Set if the failure is in the way of any activation, and not only of this key. */
      readonly kind?: ProblemKind | null;
      readonly verdict?: Verdict | null;
      /** It may have taken effect all the same. */
      readonly isUnsure?: boolean;
      readonly now?: number;
    }
  | { readonly type: 'problem.outdated' }
  | { readonly type: 'fault'; readonly error: Fault };

export type LicensingEvent = LicensingCommand | LicensingReport;

/** What the chart emits, and sends to `input.listener`. */
export type LicensingNotice =
  /** One for each change of the snapshot. */
  | { readonly type: 'licensing.snapshot'; readonly snapshot: FullLicensingSnapshot }
  /** One for each `activate`, `signUp` and `redeem`. The error is null after a success. */
  | { readonly type: 'licensing.activation'; readonly ref: string | undefined; readonly error: Fault | null }
  | { readonly type: 'licensing.error'; readonly error: Fault };

export interface SaveEvent {
  readonly type: 'save';
  readonly record: LicenseRecord | null;
  /** An activation or a sign-out, which replaces another user's record too. */
  readonly isUsersWish: boolean;
  /** The server has just given the record's verdict. */
  readonly isVerdict?: boolean;
  readonly serial?: number;
}

/** What the chart tells its `store` actor. */
export type StoreEvent =
  | SaveEvent
  | { readonly type: 'save.block'; readonly block: Block; readonly serial?: number }
  | { readonly type: 'sync'; readonly serial?: number };

/** What the chart tells a link. */
export type LinkCommand =
  /** Authorizes, then sends `server.vouched`, `server.refused` or `link.lost`. */
  | {
      readonly type: 'check';
      readonly now: number;
      readonly block: Block | null;
      readonly staysOpen: boolean;
      /** In place of the id that the link was made with. */
      readonly clientId?: string | undefined;
    }
  /** Gives up any attempt, and sends `retry` when it is time for the next. */
  | { readonly type: 'wait' }
  /** Asks about the user ahead of the heartbeat. */
  | { readonly type: 'ask'; readonly now: number }
  /** The application is using the session. `link.unused` follows when it has stopped. */
  | { readonly type: 'use' }
  /** Closes a connection that is not needed. */
  | { readonly type: 'release' }
  /** Closes the connection because of a verdict. */
  | { readonly type: 'hangUp' };

/** What the chart tells the lease chart. */
export type LeaseCommand =
  | { readonly type: 'status'; readonly status: TabStatus | null }
  /** Has the tab that connects ask about the user. */
  | { readonly type: 'ask' };
