import * as v from 'valibot';
import { defaultPolicy } from '../machines/session-context.js';
import type { Clock } from './actors/clock.js';
import { RateLimiter, limiterFor, type RateLimit } from './actors/rate-limiter.js';
import {
  DEFAULT_TIMEOUT,
  type Heartbeat,
  type Inspector,
  type Limits,
  type Settings,
} from './actors/settings.js';
import { checked } from './base/checked.js';
import { invalidArgument } from './base/invalid-argument.js';
import { isSocketUrl, schemeOf } from './protocol/balancer.js';
import { VENDOR, type Dialect } from './protocol/dialect.js';
import { operations } from './protocol/operations.js';
import type { PacketTypes } from './protocol/request.js';
import type { TlsOptions } from './transport/contract.js';
import { platform } from './transport/platform.js';

type Optional<Shape> = { readonly [Key in keyof Shape]?: Shape[Key] | undefined };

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
  /** Node only. */
  proxy: string | URL;
  /** Other packet numbers, by operation. */
  packetTypes: PacketTypes;
  inspect: Inspector;
  clock: Clock;
}>;

function rule<Value>(
  test: (value: never) => boolean,
  expected: string,
): v.OptionalSchema<v.GenericSchema<Value>, undefined> {
  return v.optional(v.custom<Value>((value) => test(value as never), expected));
}

const isNumber = (value: unknown): value is number => typeof value === 'number';
const duration = rule<number>(
  (value) => isNumber(value) && value >= 0,
  'a number of milliseconds, 0 or more',
);
const period = rule<number>(
  (value) => Number.isFinite(value) && value > 0,
  'a finite number of milliseconds above 0',
);
const delay = rule<number>(
  (value) => Number.isFinite(value) && value >= 0,
  'a finite number of milliseconds',
);
const atLeast = (least: number): typeof duration =>
  rule(
    (value) => value === Infinity || (Number.isInteger(value) && value >= least),
    `a whole number, ${least} or more`,
  );

const rateLimitSchema = v.strictObject({ actions: atLeast(1), window: period });
const reconnectSchema = v.strictObject({ attempts: atLeast(0), minDelay: delay, maxDelay: delay });
const heartbeatSchema = v.strictObject({ interval: period, timeout: period });
const clockSchema = rule<Clock>(
  (clock: Partial<Clock> | null) =>
    typeof clock?.setTimeout === 'function' && typeof clock.clearTimeout === 'function',
  'an object with setTimeout and clearTimeout',
);

const optionsSchema = v.object({
  dialect: rule<Dialect>((value) => value === 'flat' || value === 'envelope', "'flat' or 'envelope'"),
  balancerUrl: rule<string>((url) => /^https?:$/.test(schemeOf(url) ?? ''), 'an http:// or https:// URL'),
  endpoint: rule<string>(isSocketUrl, 'a ws:// or wss:// URL'),
  timeout: duration,
  resume: v.optional(v.boolean()),
  grace: duration,
  limits: v.optional(
    v.strictObject({
      maxMessageBytes: atLeast(1),
      maxQueuedRequests: atLeast(0),
      maxDownloadBytes: atLeast(0),
    }),
  ),
  packetTypes: rule<PacketTypes>(
    (types) =>
      Object.prototype.toString.call(types) === '[object Object]' &&
      Object.entries(types).every(
        ([name, type]) =>
          Object.hasOwn(operations, name) && Number.isSafeInteger(type) && (type as number) >= 0,
      ),
    'whole numbers, under the names of operations such as getVariable',
  ),
  inspect: rule<Inspector>(
    (inspector: { next?: unknown } | null) => typeof (inspector?.next ?? inspector) === 'function',
    'an XState inspector: a function, or an object with next',
  ),
  clock: clockSchema,
});

/** A feature that is on by default, off with `false`, and tuned with an object. */
function feature<Shape>(
  schema: v.GenericSchema<unknown, Shape>,
  value: unknown,
  name: string,
): Shape | false {
  return (
    value !== false && checked(schema, value === true || value === undefined ? {} : value, `options.${name}`)
  );
}

/** XState runs an inspector in mid-step, where a throw would wreck the session that it only meant to watch. */
function harmless(inspector: Inspector): Inspector {
  return (event) => {
    try {
      if (typeof inspector === 'function') inspector(event);
      else inspector.next?.(event);
    } catch {
      // Reporting it would be one more event for the inspector to throw on.
    }
  };
}

/** Throws `invalid_argument` or `unsupported`, naming the option. */
export function settingsOf(options: SessionOptions = {}): Settings {
  const {
    dialect = 'flat',
    balancerUrl,
    endpoint,
    limits,
    ...rest
  } = checked(optionsSchema, options, 'options');
  const network = { tls: options.tls, proxy: options.proxy };
  platform.checkNetworkOptions(network);

  const timeout = (rest.timeout ?? DEFAULT_TIMEOUT) || Infinity;
  const heartbeat = feature(heartbeatSchema, options.heartbeat, 'heartbeat');
  const reconnect = feature(reconnectSchema, options.reconnect, 'reconnect') || { attempts: 0 };
  const { attempts = Infinity, minDelay = defaultPolicy.minDelay } = reconnect;
  if (reconnect.minDelay !== undefined && minDelay > (reconnect.maxDelay ?? Infinity)) {
    throw invalidArgument('options.reconnect.minDelay must not be above maxDelay.');
  }
  const shared = options.rateLimit instanceof RateLimiter ? options.rateLimit : undefined;
  const rateLimit = shared ? false : feature(rateLimitSchema, options.rateLimit, 'rateLimit');

  return {
    dialect,
    packetTypes: { ...rest.packetTypes },
    hasPingFrames: platform.rawSockets,
    balancerUrl: String(balancerUrl ?? VENDOR.balancerUrl),
    policy: {
      endpoint: endpoint
        ? String(endpoint)
        : dialect === 'envelope' && !balancerUrl
          ? VENDOR.envelopeEndpoint
          : null,
      attempts: attempts === Infinity ? null : attempts,
      minDelay,
      maxDelay: reconnect.maxDelay ?? Math.max(minDelay, defaultPolicy.maxDelay),
      // A snapshot is JSON, which has no Infinity.
      grace: Math.min(rest.grace ?? defaultPolicy.grace, Number.MAX_SAFE_INTEGER),
      resume: rest.resume ?? true,
      rateWindow: (rateLimit && rateLimit.window) || defaultPolicy.rateWindow,
      closeTimeout: Math.min(timeout, defaultPolicy.closeTimeout),
    },
    timeout,
    // Twenty seconds is within the idle limit of common NATs and load balancers.
    heartbeat: heartbeat && { interval: heartbeat.interval ?? 20_000, timeout: heartbeat.timeout ?? 10_000 },
    rateLimit: shared ?? rateLimit,
    limits: {
      maxMessageBytes: limits?.maxMessageBytes ?? 16 * 2 ** 20,
      maxQueuedRequests: limits?.maxQueuedRequests ?? 10_000,
      maxDownloadBytes: limits?.maxDownloadBytes ?? 2 ** 30,
    },
    network,
    inspect: rest.inspect && harmless(rest.inspect),
    clock: rest.clock,
  };
}

/**
 * One budget for several sessions, since the service also counts by IP address.
 *
 * ```ts
 * const rateLimit = createRateLimiter();
 * const sessions = [createSession({ rateLimit }), createSession({ rateLimit })];
 * ```
 */
export function createRateLimiter(options: Optional<RateLimit & { clock: Clock }> = {}): RateLimiter {
  const { clock, ...limit } = checked(
    v.strictObject({ ...rateLimitSchema.entries, clock: clockSchema }),
    options,
    'options',
  );
  return limiterFor(limit, clock);
}
