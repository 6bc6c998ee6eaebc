import * as v from 'valibot';
import { classOf } from '../base/kind-of.js';
import { knownOptions } from '../base/known-options.js';
import type { Clock } from '../calls/clock.js';
import { hasRateLimiterTag } from '../calls/limiter-tag.js';
import type { RateLimiter } from '../calls/rate-limiter.js';
import type { Inspector } from '../calls/settings.js';
import type { Dialect } from '../protocol/dialect.js';
import { OPERATION_NAMES } from '../protocol/operation-names.js';
import type { PacketTypes } from '../protocol/request.js';
import { isHttpUrl, isSocketUrl } from '../protocol/urls.js';
import type { NetworkOptions } from '../transport/contract.js';

export function rule<Value>(
  test: (value: never) => boolean,
  expected: string,
): v.OptionalSchema<v.GenericSchema<Value>, undefined> {
  return v.optional(v.custom<Value>((value) => test(value as never), expected));
}

const isNumber = (value: unknown): value is number => typeof value === 'number';
export const duration = rule<number>(
  (value) => isNumber(value) && value >= 0,
  'a number of milliseconds, 0 or more',
);
const period = rule<number>(
  (value) => Number.isFinite(value) && value > 0,
  'a finite number of milliseconds above 0',
);
export const delay = rule<number>(
  (value) => Number.isFinite(value) && value >= 0,
  'a finite number of milliseconds',
);
const atLeast = (least: number): typeof duration =>
  rule(
    (value) => value === Infinity || (Number.isInteger(value) && value >= least),
    `a whole number, ${least} or more`,
  );

const unchecked = <Value>(): ReturnType<typeof rule<Value>> => rule<Value>(() => true, 'anything');

export function withMethods<Value>(...names: (keyof Value & string)[]): ReturnType<typeof rule<Value>> {
  return rule<Value>(
    (value) => names.every((name) => typeof value?.[name] === 'function'),
    `an object with ${names.join(' and ')}`,
  );
}

export function orderedDelays<
  Delays extends { minDelay?: number | undefined; maxDelay?: number | undefined },
>(): v.CheckAction<Delays, string> {
  return v.check(
    ({ minDelay = 0, maxDelay = Infinity }) => minDelay <= maxDelay,
    'must not have a minDelay above its maxDelay',
  );
}

/** A feature that is on by default, off with `false`, and tuned with an object. */
function feature<Shape>(
  tuning: v.GenericSchema<unknown, Shape>,
): v.OptionalSchema<v.GenericSchema<unknown, Shape | boolean>, undefined> {
  return v.optional(v.lazy((value) => (typeof value === 'boolean' ? v.boolean() : tuning)));
}

export const rateLimitEntries = { actions: atLeast(1), window: period };
export const clockSchema = withMethods<Clock>('setTimeout', 'clearTimeout');

/** The session's options, which licensing takes too. */
export const sessionEntries = {
  dialect: rule<Dialect>((value) => value === 'flat' || value === 'envelope', "'flat' or 'envelope'"),
  balancerUrl: rule<string>(isHttpUrl, 'an http:// or https:// URL'),
  endpoint: rule<string>(isSocketUrl, 'a ws:// or wss:// URL'),
  timeout: duration,
  resume: v.optional(v.boolean()),
  grace: duration,
  limits: v.optional(
    knownOptions({
      maxMessageBytes: atLeast(1),
      maxQueuedRequests: atLeast(0),
      maxDownloadBytes: atLeast(0),
    }),
  ),
  packetTypes: rule<PacketTypes>(
    (types) =>
      classOf(types) === 'Object' &&
      Object.entries(types).every(
        ([name, type]) =>
          OPERATION_NAMES.some((known) => known === name) &&
          Number.isSafeInteger(type) &&
          (type as number) >= 0,
      ),
    'whole numbers, under the names of operations such as getVariable',
  ),
  inspect: rule<Inspector>(
    (inspector: { next?: unknown } | null) => typeof (inspector?.next ?? inspector) === 'function',
    'an XState inspector: a function, or an object with next',
  ),
  clock: clockSchema,
  reconnect: feature(
    v.pipe(knownOptions({ attempts: atLeast(0), minDelay: delay, maxDelay: delay }), orderedDelays()),
  ),
  heartbeat: feature(knownOptions({ interval: period, timeout: period })),
  rateLimit: v.optional(
    v.lazy((value) =>
      hasRateLimiterTag(value) ? unchecked<RateLimiter>() : feature(knownOptions(rateLimitEntries)),
    ),
  ),
  // What these may hold depends on the platform, so `checkNetworkOptions` judges them.
  tls: unchecked<NetworkOptions['tls']>(),
  proxy: unchecked<NetworkOptions['proxy']>(),
};
