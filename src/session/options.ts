import type { Clock } from '../calls/clock.js';
import type { RateLimit, RateLimiter } from '../calls/rate-limiter.js';
import type { Heartbeat, Inspector, Limits } from '../calls/settings.js';
import type { Dialect } from '../protocol/dialect.js';
import type { PacketTypes } from '../protocol/request.js';
import type { NetworkOptions, TlsOptions } from '../transport/contract.js';

export type Optional<Shape> = { readonly [Key in keyof Shape]?: Shape[Key] | undefined };

export interface Reconnect {
  /** Redials before the session closes. The default is `Infinity`. */
  readonly attempts: number;
  /** The first wait is one to two times this; then it doubles. The default is 250 ms. */
  readonly minDelay: number;
  /** The default is 30 s. */
  readonly maxDelay: number;
}

/** Durations are in milliseconds. */
export type SessionOptions = Optional<{
  /** The default is `'flat'`. */
  dialect: Dialect;
  /** The whole lookup URL. The default is the vendor's. */
  balancerUrl: string;
  /** A WebSocket URL to dial without asking a balancer. */
  endpoint: string;
  /** For each call, lookup and dial. 0 or `Infinity` waits for ever. The default is 15 s. */
  timeout: number;
  reconnect: boolean | Optional<Reconnect>;
  /** Whether to pick up the same session after a broken link, where that is possible. */
  resume: boolean;
  /** How long the entitlement holds while the link is down. The default is 2 minutes. */
  grace: number;
  heartbeat: boolean | Optional<Heartbeat>;
  /** The default keeps within the service's 60 actions a minute. */
  rateLimit: boolean | Optional<RateLimit> | RateLimiter;
  limits: Optional<Limits>;
  /** Node only. */
  tls: TlsOptions;
  /** A URL, or `'env'` to follow `HTTPS_PROXY` and its kin. A URL is for Node only. */
  proxy: Exclude<NetworkOptions['proxy'], undefined>;
  /** Other packet numbers, by operation. */
  packetTypes: PacketTypes;
  inspect: Inspector;
  clock: Clock;
  /** @internal Lets the process exit while the session is idle. Called for each wait, it gives the wait's end. */
  hold: () => () => void;
}>;
