import type { AnyActorRef } from 'xstate';
import type { Backoff } from '../backoff.js';
import type { Fault } from '../fault.js';
import type { Block } from '../licensing/block.js';
import type { ActivationKind, Approval, LinkCommand } from '../licensing/events.js';
import type { ProblemKind } from '../licensing/snapshot.js';
import {
  defaultLicensingPolicy,
  type LicenseTerms,
  type PublishedApp,
  type Verdict,
} from '../licensing/standing.js';
import type { Sealed } from '../sealed.js';
import { defaultPolicy } from '../session/context.js';

/** The options that the link chart decides by. Durations are in milliseconds. */
export interface LinkPolicy {
  /** The waits after a refusal, or after an attempt that never had a session. */
  readonly retry: Backoff;
  /** The waits after a session has broken, which are much shorter. */
  readonly reconnect: Backoff;
  /** The longest time between two questions on an open connection, or null for none. */
  readonly heartbeat: number | null;
}

export const defaultLinkPolicy: LinkPolicy = {
  retry: defaultLicensingPolicy,
  reconnect: defaultPolicy,
  // Under the minute after which proxies commonly drop a silent connection. 60 seats then send 65 of the 90 allowed.
  heartbeat: 58_000,
};

/** A key or an account that is being tried beside the present user. */
export interface Trial {
  readonly kind: ActivationKind;
  /** What the user entered. Unlike the link's `proof`, it may hold a key to add to the account. */
  readonly given: Sealed;
  /** Whether it creates an account or spends a key, even if the reply is lost. */
  readonly hasEffect: boolean;
  /** In place of the usual limit on an attempt. 0 waits for ever. */
  readonly timeout: number | null;
  /** What the account had before an earlier attempt with the same key, whose reply may have been lost. */
  readonly termsBefore: LicenseTerms | null;
}

export interface LinkMachineInput {
  readonly runtime?: Sealed | null;
  /** Hears the outcome of each attempt, and all that the server says afterwards. */
  readonly owner?: AnyActorRef | null;
  readonly policy?: LinkPolicy;
  /** The key or the credentials. */
  readonly proof?: Sealed | null;
  readonly clientId?: string;
  readonly trial?: Trial | null;
}

/** Why an attempt or a connection ended, as the table of statuses reads it. */
export interface Failure {
  readonly error: Fault;
  readonly kind: ProblemKind;
  /** The server has refused this key, account or device, and nothing is in the way of another. */
  readonly isAboutUser?: boolean;
  /** Null for an outage. */
  readonly verdict: Verdict | null;
  /** How long the server has blocked this address for, if it has. */
  readonly blockedFor: number | null;
  /** The session's own count of redials, if it is waiting for one and holds the application's calls meanwhile. */
  readonly redials: number | null;
  /** The attempt was given up because nothing else kept the process alive. */
  readonly isForExit?: boolean;
  readonly now: number;
}

export interface LinkContext extends Required<LinkMachineInput> {
  /** The session chart, once it has been asked for. */
  readonly session: AnyActorRef | null;
  /** While an attempt uses the device's other id: the refusal of the first, which stands unless the server answers. */
  readonly firstRefusal: Failure | null;
  /** Whether the connection is to stay open after an OK, which takes a subscription to the panel's events. */
  readonly staysOpen: boolean;
  readonly block: Block | null;
  /** The time of the last event that carried one. */
  readonly now: number;
  /** Attempts and questions that have failed since the last OK. */
  readonly attempt: number;
  /** Why the last of them failed. */
  readonly failure: Failure | null;
  /** What the last OK granted. */
  readonly terms: LicenseTerms | null;
  /** For a sign-up: true once the account has been created, or the refusal that says it may exist already. */
  readonly account: true | Fault | null;
}

/** What the link's own actors send. */
export type LinkReport =
  | { readonly type: 'initialized'; readonly app: PublishedApp | null }
  | { readonly type: 'account.created' }
  | { readonly type: 'account.refused'; readonly error: Fault }
  /** The license is bound to another id, which may be this other one of the same device. */
  | { readonly type: 'device.refused'; readonly failure: Failure; readonly otherId: string }
  /** An authorization succeeded. */
  | { readonly type: 'authorized'; readonly approval: Approval }
  /** The session's entitlement is valid, on new terms or after a question. */
  | { readonly type: 'confirmed'; readonly approval: Approval }
  /** An account's license time has ended, and the session's entitlement does not show it. */
  | { readonly type: 'ranOut'; readonly now: number }
  /** The license is paused or has expired, and the session is still authorized. */
  | { readonly type: 'denied'; readonly failure: Failure }
  /** The session's entitlement was revoked. */
  | { readonly type: 'revoked'; readonly failure: Failure }
  /** A panel event went against the key. */
  | { readonly type: 'overtaken'; readonly failure: Failure }
  /** The application has logged out of the session, shut it down or unsubscribed it, or a doubt went unanswered. */
  | { readonly type: 'abandoned'; readonly failure: Failure }
  | { readonly type: 'failed'; readonly failure: Failure }
  | { readonly type: 'published'; readonly app: PublishedApp }
  | { readonly type: 'answered' }
  /** The application has made no call for a while. */
  | { readonly type: 'unused' }
  /** The application has made a call, and nothing but the neighbours is being waited for. */
  | { readonly type: 'called' }
  | { readonly type: 'closed' };

export type LinkEvent = LinkCommand | LinkReport;
