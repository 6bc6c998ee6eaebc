import type { Account, Catalog, License } from './data/catalog.js';
import type { FaultPlan } from './faults/fault-plan.js';
import type { ReceivedLog } from './log/received-log.js';
import type { Settings } from './options.js';
import type { Timeline } from './timeline.js';
import type { Fields, Packet, Wire } from './wire/codec.js';
import type { Outcome } from './wire/outcome.js';
import type { EmulatorEvent } from './wire/wire-numbers.js';

/** A reply or an event at the moment when it is composed, which may be long before it leaves. */
export type Statement = { readonly session: number; readonly holder: License | Account | undefined } & (
  | { readonly packet: Packet; readonly outcome: Outcome; readonly ran: boolean }
  | { readonly event: EmulatorEvent | number }
);

/** Hears every statement, and gives fields to add to its frame, by which to know it when it arrives. */
export type Observer = (statement: Statement) => Fields;

/** What every part of a running emulator may use. It knows of no session and no transfer. */
export interface Infrastructure {
  readonly settings: Settings;
  readonly wire: Wire;
  readonly time: Timeline;
  readonly log: ReceivedLog;
  readonly catalog: Catalog;
  readonly plan: FaultPlan;
  readonly observe: Observer | undefined;
}
