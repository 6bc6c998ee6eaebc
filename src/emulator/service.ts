import type { ChunkStreams } from './files/chunk-streams.js';
import type { FileHost } from './files/file-host.js';
import type { Infrastructure } from './infrastructure.js';
import type { Connection } from './server/connection.js';
import type { RateLimiter } from './server/rate-limiter.js';
import type { ServerSession } from './server/server-session.js';

/** The parts of one running emulator. */
export interface Service extends Infrastructure {
  readonly limiter: RateLimiter;
  readonly fileHost: FileHost;
  readonly streams: ChunkStreams;
  readonly connections: Set<Connection>;
  /** Connected sessions, and those that can still be resumed. */
  readonly sessions: Set<ServerSession>;
}
