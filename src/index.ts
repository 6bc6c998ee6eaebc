export { callEvent, isResultOf, signInEvents, type CallName } from './session/call-event.js';
export { createSession, sessionOf } from './session/create-session.js';
export { createSessionMachine, type SessionMachine } from './session/create-session-machine.js';
export { selectHasLevel, type Entitlement } from './session/entitlement.js';
export { openSession, type OpenOptions } from './session/open-session.js';
export { createRateLimiter } from './session/create-rate-limiter.js';
export type { Reconnect, SessionOptions } from './session/options.js';
export { resumeEvent, type ResumeTicket } from './session/ticket.js';
export { fromSocket } from './actors/socket/from-socket.js';
export { BlazeauthError, type ErrorCode } from './base/blazeauth-error.js';
export { Sealed } from '../machines/sealed.js';
export { selectEntitlement, selectIsRecovering, selectState } from '../machines/session/selectors.js';

export type { SessionEvents, Shutdown } from './session/announcer.js';
export type { Opening } from './session/open.js';
export type { Session } from './session/session.js';
export type { SignIn } from './calls/sign-in.js';
export type { CallOptions } from './calls/call-options.js';
export type { Clock } from './calls/clock.js';
export type { DownloadOptions, Progress } from './download/download-options.js';
export type { TransferToken } from './download/token.js';
export type { RateLimit, RateLimiter } from './calls/rate-limiter.js';
export type { Heartbeat, Inspector, Limits } from './calls/settings.js';
export type { SessionActor } from './calls/session-services.js';
export type { Credentials, Identity, NewAccount } from './protocol/arguments.js';
export type { Connection } from './protocol/balancer.js';
export type { Dialect } from './protocol/dialect.js';
export type { OperationName } from './protocol/operations.js';
export type { PanelEvent, PanelEventName } from './protocol/panel-events.js';
export type { Account, AppInfo, FileMetadata, License } from './protocol/replies.js';
export type { PacketTypes } from './protocol/request.js';
export type { StatusName } from './protocol/statuses.js';
export type {
  Dial,
  DialOptions,
  RawSocket,
  SocketEnding,
  SocketHandlers,
  TlsOptions,
} from './transport/contract.js';
export type { EntitlementData, EntitlementStatus } from '../machines/entitlement/terms.js';
export type { Fault } from '../machines/fault.js';
export type { EntitlementContext } from '../machines/entitlement/setup.js';
export type { Principal, SessionContext, SessionInput } from '../machines/session/context.js';
export type {
  CallEvent,
  CallOutcome,
  DispatchEvent,
  ResumeEvent,
  SessionCommand,
  SessionEvent,
  SessionNotice,
} from '../machines/session/events.js';
export type { SessionSnapshot, SessionState } from '../machines/session/selectors.js';
