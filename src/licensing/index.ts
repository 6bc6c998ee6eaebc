export { connectLicensing, type RemoteLicensing } from './bridge/connect-licensing.js';
export { serveLicensing } from './bridge/serve-licensing.js';
export { createLicensing, openLicensing, type Licensing } from './create-licensing.js';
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
export type { LicensingOptions } from './options.js';
export type { LicensingActor } from './runtime.js';
export type { Session } from '../session/session.js';
export type { ActivateEvent, Approval, SaveEvent } from '../../machines/licensing/events.js';
export type { ActivationInput, LicensingActorInput, LinkInput } from '../../machines/licensing/setup.js';
export type { Credentials } from '../protocol/arguments.js';
