import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';
import type { LicenseRecord, LicenseTerms, Verdict } from './standing.js';

/** Tries a key or credentials on a session of its own, which leaves the present license alone. */
export interface ActivateEvent {
  readonly type: 'activate';
  readonly proof: Sealed;
  readonly timeout?: number | undefined;
  /** Any label; it comes back with the outcome. */
  readonly ref?: string | undefined;
}

/** What an application sends. */
export type LicensingCommand =
  | ActivateEvent
  | { readonly type: 'activate.cancel' }
  | { readonly type: 'refresh' }
  | { readonly type: 'signOut' }
  | { readonly type: 'close' };

/** An OK from the server. */
export interface Approval {
  readonly terms: LicenseTerms;
  /** When the question left, which is as new as its answer is sure to be. */
  readonly askedAt: number;
  readonly now: number;
}

/** What the chart's own actors send. Each `now` is the calendar, in milliseconds since 1970. */
export type LicensingReport =
  /** What the store holds: at the start, and whenever another process or tab has changed it. */
  | { readonly type: 'record.loaded'; readonly record: LicenseRecord | null; readonly now: number }
  /** `passed` is the time since the context's `now`, on a clock that nobody can set. */
  | { readonly type: 'tick'; readonly now: number; readonly passed: number }
  | { readonly type: 'retry' }
  /** The network is back, or the page is shown. */
  | { readonly type: 'wake' }
  | (Approval & { readonly type: 'server.vouched' })
  /** What is left of the record's terms after an answer that showed less, but could not vouch for the user. */
  | {
      readonly type: 'server.narrowed';
      readonly terms: { readonly levels: readonly string[]; readonly expiresAt: number | null };
    }
  | {
      readonly type: 'server.refused';
      readonly verdict: Verdict;
      /** The session is still authorized and subscribed, so it would hear of an unpause. */
      readonly isListening: boolean;
      readonly error: Fault | null;
      readonly now: number;
    }
  /** An outage of any kind, which says nothing about the user. */
  | { readonly type: 'link.lost'; readonly error: Fault | null; readonly now: number }
  | (Approval & {
      readonly type: 'activation.succeeded';
      readonly proof: Sealed;
      readonly link: Sealed | null;
    })
  | { readonly type: 'activation.failed'; readonly error: Fault }
  | { readonly type: 'fault'; readonly error: Fault };

export type LicensingEvent = LicensingCommand | LicensingReport;

/** What the chart emits. */
export type LicensingNotice =
  /** One for each `activate`. The error is null after a success. */
  | { readonly type: 'licensing.activation'; readonly ref: string | undefined; readonly error: Fault | null }
  | { readonly type: 'licensing.error'; readonly error: Fault };

/** What the chart tells its `store` actor. */
export interface SaveEvent {
  readonly type: 'save';
  readonly record: LicenseRecord | null;
  /** An activation or a sign-out, which replaces another user's record too. */
  readonly isUsersWish: boolean;
}
