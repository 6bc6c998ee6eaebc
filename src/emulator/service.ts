import type { Catalog } from './catalog.js';
import type { ChunkStreams } from './chunk-streams.js';
import type { Connection } from './connection.js';
import type { FaultPlan } from './fault-plan.js';
import type { FileHost } from './file-host.js';
import type { Settings } from './options.js';
import type { RateLimiter } from './rate-limiter.js';
import type { ReceivedLog } from './received-log.js';
import type { ServerSession } from './server-session.js';
import type { Timeline } from './timeline.js';
import type { Wire } from './wire.js';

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
