import * as v from 'valibot';
import type { Clock } from '../calls/clock.js';
import type { Inspector } from '../calls/settings.js';
import type { Dialect } from '../protocol/dialect.js';
import { operations } from '../protocol/operations.js';
import type { PacketTypes } from '../protocol/request.js';
import { isHttpUrl, isSocketUrl } from '../protocol/urls.js';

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

export const rateLimitSchema = v.strictObject({ actions: atLeast(1), window: period });
export const reconnectSchema = v.strictObject({ attempts: atLeast(0), minDelay: delay, maxDelay: delay });
export const heartbeatSchema = v.strictObject({ interval: period, timeout: period });
export const clockSchema = rule<Clock>(
  (clock: Partial<Clock> | null) =>
    typeof clock?.setTimeout === 'function' && typeof clock.clearTimeout === 'function',
  'an object with setTimeout and clearTimeout',
);

export const optionsSchema = v.object({
  dialect: rule<Dialect>((value) => value === 'flat' || value === 'envelope', "'flat' or 'envelope'"),
  balancerUrl: rule<string>(isHttpUrl, 'an http:// or https:// URL'),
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
