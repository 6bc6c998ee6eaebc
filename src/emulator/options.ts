import * as v from 'valibot';
import type { RateRule } from './server/rate-limiter.js';
import { withSampleData } from './data/sample.js';
import { crossCheck } from './data/check-seed.js';
import { seedEntries, type EmulatorSeed } from './data/seed.js';
import { readingsSchema, type EmulatorReadings } from './readings.js';
import type { EmulatorClock } from './timeline.js';
import { bytesSchema, invalid, validate, wholeNumber } from './validate.js';
import { isRecord } from './wire/codec.js';
import type { EmulatorDialect } from './wire/wire-numbers.js';

/** One limit, in place of the two published ones. */
export interface EmulatorRateLimit {
  /** Packets and ping frames allowed in any one window. Default 60. */
  readonly actions?: number;
  /** Default 60,000. */
  readonly window?: number;
  /** How long everyone is locked out once the limit is crossed. Default 0. */
  readonly block?: number;
  /** Whether all clients share the budget, as they share the loopback address (the default), or not. */
  readonly per?: 'address' | 'session';
}

/** The seed data, and how to serve it. Durations are in milliseconds. */
export interface EmulatorOptions extends EmulatorSeed {
  /** Default `'flat'`. */
  readonly dialect?: EmulatorDialect | undefined;
  /** A port on 127.0.0.1. Default: a free one. */
  readonly port?: number | undefined;
  /** Default: 60 a minute for each session, and 90 a minute for all together with a 5-minute block. */
  readonly rateLimit?: boolean | EmulatorRateLimit | undefined;
  /** Time allowed for a successful initialize. Default 15,000. */
  readonly initDeadline?: number | undefined;
  /** How long a session can be resumed after its link broke. Default 300,000. */
  readonly resumeWindow?: number | undefined;
  /** How long a presigned URL works. Default 60,000. */
  readonly urlLifetime?: number | undefined;
  /** Bytes in each chunk of a file, or a list of sizes to cycle through. Default 65,536. */
  readonly chunkSize?: number | readonly number[] | undefined;
  /** Send `levels` as an array (the default), or as an object like the flat dialect's examples. */
  readonly levelsAs?: 'array' | 'object' | undefined;
  /** Other ways to read what the protocol leaves open. */
  readonly readings?: EmulatorReadings | undefined;
  /** Most entries that `received` keeps. Default 20,000. */
  readonly logLimit?: number | undefined;
  /** Drives every deadline, expiry and delay. XState's `SimulatedClock` fits. */
  readonly clock?: EmulatorClock | undefined;
  /** Serve HTTPS and WSS with this PEM key and a certificate for 127.0.0.1. */
  readonly tls?: { readonly key: string | Uint8Array; readonly cert: string | Uint8Array } | undefined;
}

export const chunkSizesSchema = v.pipe(
  v.union([wholeNumber(1), v.array(wholeNumber(0))]),
  v.transform((sizes) => [sizes].flat()),
  v.check((sizes) => sizes.some((size) => size > 0), 'needs a size above 0'),
);

const publishedLimits: readonly RateRule[] = [
  { actions: 60, window: 60_000, block: 0, per: 'session' },
  { actions: 90, window: 60_000, block: 300_000, per: 'address' },
];

const pem = v.union([v.string(), bytesSchema], 'must be a string or a Uint8Array');

const optionsSchema = v.strictObject({
  ...seedEntries,
  dialect: v.optional(v.picklist(['flat', 'envelope']), 'flat'),
  port: v.optional(v.pipe(wholeNumber(0), v.maxValue(65_535, 'must be at most 65535')), 0),
  rateLimit: v.optional(
    v.union([
      v.boolean(),
      v.strictObject({
        actions: v.optional(wholeNumber(1), 60),
        window: v.optional(wholeNumber(1), 60_000),
        block: v.optional(wholeNumber(0), 0),
        per: v.optional(v.picklist(['address', 'session']), 'address'),
      }),
    ]),
    true,
  ),
  initDeadline: v.optional(v.pipe(v.number(), v.minValue(1)), 15_000),
  resumeWindow: v.optional(v.pipe(v.number(), v.minValue(0)), 300_000),
  urlLifetime: v.optional(v.pipe(v.number(), v.minValue(0)), 60_000),
  chunkSize: v.optional(chunkSizesSchema, 65_536),
  levelsAs: v.optional(v.picklist(['array', 'object']), 'array'),
  readings: v.optional(readingsSchema, {}),
  logLimit: v.optional(wholeNumber(0), 20_000),
  clock: v.optional(
    v.custom<EmulatorClock>(
      (clock) =>
        isRecord(clock) && typeof clock.setTimeout === 'function' && typeof clock.clearTimeout === 'function',
      'must have setTimeout and clearTimeout',
    ),
  ),
  tls: v.optional(v.object({ key: pem, cert: pem }, 'is required: pass { key, cert } in PEM form')),
});

export interface Settings extends Omit<v.InferOutput<typeof optionsSchema>, keyof EmulatorSeed> {
  readonly seed: Required<EmulatorSeed>;
  readonly rateRules: readonly RateRule[];
}

export function resolveOptions(options: EmulatorOptions): Settings {
  const parsed = validate(optionsSchema, options, 'emulator options');
  const seed = withSampleData(options);
  const problems = crossCheck(seed);
  if (problems.length > 0) throw invalid('emulator options', problems);
  const { rateLimit } = parsed;
  const rateRules = rateLimit === true ? publishedLimits : rateLimit === false ? [] : [rateLimit];
  return { ...parsed, seed, rateRules };
}
