import type { ActorRefFrom } from 'xstate';
import type { sessionMachine } from '../../machines/session/chart.js';
import type { Time } from './clock.js';
import type { RateLimiter } from './rate-limiter.js';
import type { Secrets } from './secrets.js';
import type { Settings } from './settings.js';

export type SessionActor = ActorRefFrom<typeof sessionMachine>;

/** The session as its dispatcher sees it. */
export interface SessionServices {
  readonly session: SessionActor;
  readonly settings: Settings;
  readonly time: Time;
  /** Outlives sockets and lifecycles, as the server's count may. */
  readonly limiter: RateLimiter | undefined;
  readonly secrets: Secrets;
}
