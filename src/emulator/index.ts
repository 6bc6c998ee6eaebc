export { startEmulator, type Emulator } from './start-emulator.js';
export { parseSeed } from './data/check-seed.js';
export type { LookupFault } from './faults/fault-plan.js';
export type { EmulatorFaults, FaultRepeat, FaultTarget, LiftFault } from './faults/faults.js';
export type { EmulatorFile } from './data/file-content.js';
export type { FileFault } from './faults/file-fault.js';
export type { EmulatorOptions, EmulatorRateLimit } from './options.js';
export type { EmulatorReadings } from './readings.js';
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
} from './log/entries.js';
export type { WaitOptions } from './log/received-log.js';
export type { EmulatorSample } from './data/sample.js';
export type { AccountSeed, AppSeed, EmulatorSeed, FileSeed, LicenseSeed, VariableSeed } from './data/seed.js';
export type { EmulatorClock } from './timeline.js';
export type {
  EmulatorDialect,
  EmulatorEvent,
  EmulatorOperation,
  EmulatorStatus,
} from './wire/wire-numbers.js';
