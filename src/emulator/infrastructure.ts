import type { Catalog } from './data/catalog.js';
import type { FaultPlan } from './faults/fault-plan.js';
import type { ReceivedLog } from './log/received-log.js';
import type { Settings } from './options.js';
import type { Timeline } from './timeline.js';
import type { Wire } from './wire/codec.js';

/** What every part of a running emulator may use. It knows of no session and no transfer. */
export interface Infrastructure {
  readonly settings: Settings;
  readonly wire: Wire;
  readonly time: Timeline;
  readonly log: ReceivedLog;
  readonly catalog: Catalog;
  readonly plan: FaultPlan;
}
