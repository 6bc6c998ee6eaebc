import type { InspectionEvent, Observer } from 'xstate';
import type { Policy } from '../../machines/session/context.js';
import type { Wire } from '../protocol/request.js';
import type { NetworkOptions } from '../transport/contract.js';
import type { Clock } from './clock.js';
import type { RateLimit, RateLimiter } from './rate-limiter.js';

export type Inspector = Observer<InspectionEvent> | ((event: InspectionEvent) => void);

export interface Limits {
  /** The largest message to accept from the server. The default is 16 MiB. */
  readonly maxMessageBytes: number;
  /** How many calls may wait unsent. The default is 10,000. */
  readonly maxQueuedRequests: number;
  /** The largest file that `download` holds in memory. The default is 1 GiB. */
  readonly maxDownloadBytes: number;
}

export interface Heartbeat {
  /** How long the link may be silent before it is pinged. The default is 20 s. */
  readonly interval: number;
  /** How long the ping may go unanswered. The default is 10 s. */
  readonly timeout: number;
}

/** The options, checked and with every default filled in. Waiting for ever is `Infinity`. */
export interface Settings extends Wire {
  readonly balancerUrl: string;
  readonly policy: Policy;
  readonly timeout: number;
  readonly heartbeat: Heartbeat | false;
  readonly rateLimit: Partial<RateLimit> | RateLimiter | false;
  readonly limits: Limits;
  readonly network: NetworkOptions & { readonly hold?: (() => () => void) | undefined };
  readonly inspect: Inspector | undefined;
  readonly clock: Clock | undefined;
}

/** As long as the server itself waits for initialize. */
export const DEFAULT_TIMEOUT = 15_000;
export const DEFAULT_HEARTBEAT_TIMEOUT = 10_000;

/** The limit on the engine's own calls and redials, which must end even if the application's need not. */
export function ownTimeout({ timeout }: Settings): number {
  return timeout === Infinity ? DEFAULT_TIMEOUT : timeout;
}
