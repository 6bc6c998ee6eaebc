import type { Catalog } from './data/catalog.js';
import type { ChunkStreams } from './files/chunk-streams.js';
import type { Connection } from './server/connection.js';
import type { FaultPlan } from './faults/fault-plan.js';
import type { FileHost } from './files/file-host.js';
import type { Settings } from './options.js';
import type { RateLimiter } from './server/rate-limiter.js';
import type { ReceivedLog } from './log/received-log.js';
import type { ServerSession } from './server/server-session.js';
import type { Timeline } from './timeline.js';
import type { Wire } from './wire/codec.js';

/** The parts of one running emulator. */
export interface Service {
  readonly settings: Settings;
  readonly wire: Wire;
  readonly time: Timeline;
  readonly log: ReceivedLog;
  readonly catalog: Catalog;
  readonly limiter: RateLimiter;
  readonly plan: FaultPlan;
  readonly fileHost: FileHost;
  readonly streams: ChunkStreams;
  readonly connections: Set<Connection>;
  /** Connected sessions, and those that can still be resumed. */
  readonly sessions: Set<ServerSession>;
}
