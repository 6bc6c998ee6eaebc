export { startEmulator, type Emulator } from './start-emulator.js';
export { parseSeed } from './seed.js';
export type { LookupFault } from './fault-plan.js';
export type { EmulatorFaults, FaultRepeat, FaultTarget, LiftFault } from './faults.js';
export type { EmulatorFile } from './file-content.js';
export type { FileFault } from './file-fault.js';
export type { EmulatorOptions, EmulatorRateLimit } from './options.js';
export type { EmulatorPanel } from './panel.js';
export type {
  Received,
  ReceivedClose,
  ReceivedFileRequest,
  ReceivedHandshake,
  ReceivedLookup,
  ReceivedMatch,
  ReceivedPacket,
  ReceivedPing,
  ReceivedViolation,
} from './received.js';
export type { WaitOptions } from './received-log.js';
export type { EmulatorSample } from './sample.js';
export type { AccountSeed, AppSeed, EmulatorSeed, FileSeed, LicenseSeed, VariableSeed } from './seed.js';
export type { EmulatorClock } from './timeline.js';
export type { EmulatorDialect, EmulatorEvent, EmulatorOperation, EmulatorStatus } from './wire-numbers.js';
