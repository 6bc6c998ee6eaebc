import type { Denial } from '../entitlement/setup.js';
import type { EntitlementData, Grant } from '../entitlement/terms.js';
import type { Fault } from '../fault.js';
import type { Sealed } from '../sealed.js';
import type { Lifecycle, Principal, ServerNode } from './context.js';

/** Something that the vendor did in the control panel. */
type PanelEvent = {
  /** The raw number. Its meaning depends on the dialect. */
  readonly type: number;
  /** `'Unknown'` for a number whose meaning is not published. */
  readonly name: string;
  readonly content: Readonly<Record<string, string>>;
};

/** Asks for one operation. Make it with `callEvent`, which seals the arguments. */
export interface CallEvent {
  readonly type: 'call';
  readonly operation: string;
  readonly args: Sealed<readonly unknown[]>;
  /** Its signal and timeout. */
  readonly options?: Sealed | undefined;
  /** Any label; it comes back with the outcome. */
  readonly ref?: string | undefined;
}

export type CallOutcome =
  | {
      readonly type: 'call.resolved';
      readonly operation: string;
      readonly ref: string | undefined;
      readonly result: Sealed;
    }
  | {
      readonly type: 'call.rejected';
      readonly operation: string;
      readonly ref: string | undefined;
      readonly error: Fault;
    };

/** Picks up a session that another process left. Make it with `resumeEvent`. */
export interface ResumeEvent {
  readonly type: 'resume';
  readonly node: ServerNode;
  readonly session: Pick<Lifecycle, 'app' | 'identity' | 'proof' | 'principal' | 'subscribed'>;
  /** A pause or revocation that the server would not repeat. */
  readonly denial: Denial | null;
  readonly timeout?: number | undefined;
}

/** What an application sends. */
export type SessionCommand =
  | { readonly type: 'connect'; readonly timeout?: number | undefined }
  | { readonly type: 'shutdown'; readonly timeout?: number | undefined }
  | ResumeEvent
  | CallEvent;

/** What the session's own actors send. An actor given to `provide` speaks these. */
export type SessionReport =
  | { readonly type: 'socket.opened'; readonly resumeId: Sealed<string> | null }
  /** The server sent a close frame, so its session is gone. */
  | { readonly type: 'socket.closed'; readonly error: Fault }
  /** The link broke or could not be made. The server may still hold the session. */
  | { readonly type: 'link.lost'; readonly error: Fault }
  /** Something that another try would not cure, such as a protocol error. */
  | { readonly type: 'link.failed'; readonly error: Fault }
  | { readonly type: 'network.online' }
  | {
      readonly type: 'server.initialized';
      readonly app: NonNullable<Lifecycle['app']>;
      readonly identity: Sealed;
    }
  | {
      readonly type: 'server.authorized';
      readonly principal: Principal;
      readonly grant: Grant;
      readonly proof: Sealed;
      /** A pause or a revocation that overtook the reply. */
      readonly denial?: Denial;
      /** The application has logged out since it asked, so the user is entitled to nothing. */
      readonly isWithheld?: boolean;
    }
  /** `isOutdated`: news came after the question left, so the answer may be the older word. */
  | { readonly type: 'server.confirmed'; readonly grant: Grant; readonly isOutdated?: boolean }
  /** The user may not go on, though the server keeps the session authorized. */
  | { readonly type: 'server.denied'; readonly denial: Denial }
  | { readonly type: 'server.unpaused'; readonly at: number }
  /** The server cleared the authorization, or refused to give it again. */
  | { readonly type: 'server.deauthorized'; readonly denial: Denial }
  /** The license of a resumed session was authorized afresh, to see whether its pause is over, and it is not. */
  | { readonly type: 'pause.confirmed'; readonly denial: Denial }
  | { readonly type: 'server.loggedOut' }
  | { readonly type: 'server.subscribed'; readonly subscribed: boolean }
  /** A packet was answered on a resumed link. */
  | { readonly type: 'server.answered' }
  | { readonly type: 'server.panel'; readonly name: string; readonly event: Sealed<PanelEvent> }
  | { readonly type: 'replay.done' }
  | { readonly type: 'logout.requested' }
  /** A call that changes the server's state was given up, and its reply can no longer come. */
  | { readonly type: 'outcome.unknown' }
  | { readonly type: 'entitlement.changed'; readonly entitlement: EntitlementData }
  /** The server's last word may no longer hold. It is asked, and has the grace to answer. */
  | { readonly type: 'entitlement.doubted' }
  /** The server is to be asked about the user, though nothing speaks against them. */
  | { readonly type: 'question.due' }
  | { readonly type: 'question.failed'; readonly error: Fault }
  | { readonly type: 'call.settled'; readonly outcome: CallOutcome }
  | { readonly type: 'fault'; readonly error: Fault };

export type SessionEvent = SessionCommand | SessionReport;

/** What the session emits, and sends to `input.listener`. */
export type SessionNotice =
  | CallOutcome
  | { readonly type: 'session.entitlement'; readonly entitlement: EntitlementData }
  | { readonly type: 'session.panel'; readonly name: string; readonly event: Sealed<PanelEvent> }
  | { readonly type: 'session.reconnecting'; readonly attempt: number; readonly error: Fault | null }
  | { readonly type: 'session.reconnected'; readonly resumed: boolean }
  | { readonly type: 'session.error'; readonly error: Fault }
  | {
      readonly type: 'session.shutdown';
      readonly code: number | null;
      readonly reason: string;
      readonly error: Fault | null;
    };

/** What the chart tells its `dispatch` actor. */
export type DispatchEvent =
  | CallEvent
  /** Waiting calls may now be sent, or refused. */
  | { readonly type: 'review' }
  /** Another process has used ids in this session. */
  | { readonly type: 'session.inherited' }
  | { readonly type: 'session.replaced' }
  | { readonly type: 'session.ended'; readonly error: Fault };
