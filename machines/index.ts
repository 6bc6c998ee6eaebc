export { downloadMachine } from './download/chart.js';
export type { DownloadContext, DownloadEvent, DownloadInput } from './download/setup.js';
export { entitlementMachine } from './entitlement/chart.js';
export type { AlarmInput, Denial, EntitlementEvent, EntitlementInput } from './entitlement/setup.js';
export type { EntitlementData, EntitlementStatus, Grant } from './entitlement/terms.js';
export type { Fault } from './fault.js';
export { framesMachine, type FramesEventType } from './frames.js';
export { licensingMachine } from './licensing/chart.js';
export type {
  LicensingCommand,
  LicensingEvent,
  LicensingNotice,
  LicensingReport,
} from './licensing/events.js';
export { selectLicensing, type LicensingChartSnapshot } from './licensing/selectors.js';
export type { LicensingTag } from './licensing/base.js';
export type { LicensingContext, LicensingInput } from './licensing/context.js';
export type { LicenseRecord, LicensingPolicy, Verdict } from './licensing/standing.js';
export { leaseMachine } from './lease/chart.js';
export { linkMachine } from './link/chart.js';
export type { LinkContext, LinkEvent, LinkMachineInput } from './link/context.js';
export { storageMachine } from './storage/chart.js';
export type { StorageContext, StorageEvent, StorageInput } from './storage/setup.js';
export { requestMachine, type RequestEventType, type RequestInput } from './request.js';
export { userMachine } from './user/chart.js';
export type { UserContext, UserDecision, UserEvent } from './user/setup.js';
export { Sealed } from './sealed.js';
export { sessionMachine } from './session/chart.js';
export type { ActorInput, LookupInput, LookupOutput, SessionTag, SocketInput } from './session/base.js';
export type { Policy, SessionContext, SessionInput } from './session/context.js';
export type { SessionCommand, SessionEvent, SessionNotice, SessionReport } from './session/events.js';
export {
  selectEntitlement,
  selectIsRecovering,
  selectState,
  type SessionSnapshot,
  type SessionState,
} from './session/selectors.js';
