export { connectLicensing, type RemoteLicensing } from './bridge/connect-licensing.js';
export { serveLicensing } from './bridge/serve-licensing.js';
export { activateEvent } from './activate-event.js';
export { createLicensing, openLicensing } from './create-licensing.js';
export { licensingOf, type Licensing } from './licensing-of.js';
export { createLicensingMachine, type LicensingMachine } from './create-licensing-machine.js';
export { describeLicensing, type DescribeOptions } from './describe-licensing.js';
export { memoryStore, type Cipher, type LicenseStore } from './record/store.js';
export { browserCipher } from './web/browser-cipher.js';
export { BlazeauthError, type ErrorCode } from '../base/blazeauth-error.js';
export { selectLicensing } from '../../machines/licensing/selectors.js';
export { Sealed } from '../../machines/sealed.js';

export type { LicensingPort } from './bridge/port.js';
export type {
  FileOptions,
  FullLicensingHandle,
  FullLicensingSnapshot,
  LicensingHandle,
  LicensingProblem,
  LicensingSnapshot,
  LicensingStatus,
  LicensingUser,
  LockReason,
  ProblemKind,
  PublishedApp,
  ReadOptions,
} from './contract.js';
export type { LicensingSentences } from './sentences.js';
export type { LicenseCache } from './copies/cache.js';
export type { LicensingOptions } from './options.js';
export type { LicensingActor } from './runtime.js';
export type { Session } from '../session/session.js';
export type { Credentials } from '../protocol/arguments.js';

// A program that exports its licensing actor must be able to name every type inside the chart.
export type { ErasureEvent } from '../../machines/erasure.js';
export type {
  ActivationInput,
  CheckInput,
  LicensingActorInput,
  LinkInput,
  RetryInput,
  StoreInput,
  TickerInput,
} from '../../machines/licensing/base.js';
export type { Block } from '../../machines/licensing/block.js';
export type { Engine } from '../../machines/licensing/context.js';
export type {
  ActivateEvent,
  Approval,
  LicensingNotice,
  PreparedActivation,
  SaveEvent,
  TabStatus,
} from '../../machines/licensing/events.js';
export type { UserMark } from '../../machines/licensing/user.js';
