import type { AnyActorRef } from 'xstate';
import { DEFAULT_GRACE, noEntitlement, type EntitlementData } from '../entitlement/terms.js';
import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';

/** The options that the session chart decides by. Durations are in milliseconds. */
export interface Policy {
  /** A fixed endpoint, which skips the lookup. */
  readonly endpoint: string | null;
  /** Redials before giving up: 0 never redials, null never gives up. */
  readonly attempts: number | null;
  readonly minDelay: number;
  readonly maxDelay: number;
  readonly grace: number;
  readonly resume: boolean;
  /** How long to keep silent after a rate limit that names no time. */
  readonly rateWindow: number;
  readonly closeTimeout: number;
}

export const defaultPolicy: Policy = {
  endpoint: null,
  // A laptop may be offline for a day, and its user expects the application to recover by itself.
  attempts: null,
  // Soon enough that a blip goes unnoticed.
  minDelay: 250,
  // At most four redials a minute, far inside every published rate limit.
  maxDelay: 30_000,
  grace: DEFAULT_GRACE,
  resume: true,
  // Both published rate limits count by the minute.
  rateWindow: 60_000,
  // One round trip on a very poor link. Longer would hold up a quitting application.
  closeTimeout: 2_000,
};

/** A server to dial, and with `resumeId` a session to pick up there. */
export interface ServerNode {
  readonly endpoint: string;
  readonly location: string | null;
  readonly resumeId: Sealed<string> | null;
}

export type Principal = 'license' | 'account';

/** All that one lifecycle, from connect to closed, remembers. */
export interface Lifecycle {
  /** The server being dialled or spoken to. */
  readonly node: ServerNode | null;
  /** Where the session can be resumed, while it can. */
  readonly resumable: ServerNode | null;
  readonly app: { readonly name: string; readonly version: string } | null;
  /** The initialize request, kept for starting over. */
  readonly identity: Sealed | null;
  /** The authorize request, kept for starting over until a logout or a revocation. */
  readonly proof: Sealed | null;
  /** As whom the server holds this session authorized. */
  readonly principal: Principal | null;
  readonly subscribed: boolean;
  /** Redials since the last stable stretch; 0 while connecting for the first time. */
  readonly attempt: number;
  /** Dials of `resumable` since the link last worked. */
  readonly resumeTries: number;
  /** The caller's limit on the connect or shutdown under way, if it gave one. 0 waits for ever. */
  readonly timeout: number | null;
}

export const freshLifecycle: Lifecycle = {
  node: null,
  resumable: null,
  app: null,
  identity: null,
  proof: null,
  principal: null,
  subscribed: false,
  attempt: 0,
  resumeTries: 0,
  timeout: null,
};

export interface SessionInput {
  /** An actor, such as the parent, to be sent every notice that the session emits. */
  readonly listener?: AnyActorRef | undefined;
}

export interface SessionContext extends Lifecycle {
  /** What the actors of one session share. The chart only passes it on. */
  readonly runtime: Sealed | null;
  readonly listener: AnyActorRef | null;
  readonly policy: Policy;
  /** How many times this session has been started. */
  readonly lifecycles: number;
  /** Why the link last broke or the session ended. Null while all is well. */
  readonly error: Fault | null;
  /** The entitlement chart's last word. */
  readonly entitlement: EntitlementData;
}

export function initialContext(input: SessionInput | void): SessionContext {
  return {
    ...freshLifecycle,
    runtime: null,
    listener: input?.listener ?? null,
    policy: defaultPolicy,
    lifecycles: 0,
    error: null,
    entitlement: noEntitlement,
  };
}
