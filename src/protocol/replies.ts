import * as v from 'valibot';
import type { Dialect, Fields } from './dialect.js';
import { dateOf, expiryOf } from './expiry.js';

export interface AppInfo {
  readonly name: string;
  readonly version: string;
}

interface Holding {
  readonly levels: string[];
  readonly comment: string | null;
  readonly ipAddress: string | null;
  /** Null for a license that never expires, and for an account without license time. */
  readonly expiresAt: Date | null;
}

export interface License extends Holding {
  readonly key: string;
}

export interface Account extends Holding {
  readonly login: string;
  readonly licenseRequired: boolean;
}

export interface FileMetadata {
  readonly checksum: string;
  readonly size: number;
  readonly transferCount: number;
  readonly lastTransferredAt: Date | null;
}

/** Turns an OK reply's fields into a result, or throws valibot's error. */
export type Reader<Result> = (fields: Fields, dialect: Dialect, now: number) => Result;

const digits = v.pipe(v.string(), v.regex(/^\d+$/), v.transform(Number));
const seconds = v.nullish(v.union([v.number(), digits]));
const optionalText = v.nullish(v.string(), null);

/** A uint64, as a number or in digits. One that a `number` cannot hold exactly is refused, not rounded. */
export const count = v.pipe(v.union([v.number(), digits]), v.safeInteger(), v.minValue(0));

const levels = v.union([
  v.array(v.string()),
  v.pipe(
    v.custom<object | null>((value) => typeof value === 'object' && !Array.isArray(value)),
    v.transform((object) => Object.values(object ?? {}).filter((value) => typeof value === 'string')),
  ),
]);

const holding = {
  levels: v.optional(levels, null),
  comment: optionalText,
  ip_address: optionalText,
  time_left: seconds,
};

function reader<Parsed, Result>(
  schema: v.GenericSchema<unknown, Parsed>,
  result: (reply: Parsed, dialect: Dialect, now: number) => Result,
): Reader<Result> {
  return (fields, dialect, now) => result(v.parse(schema, fields, { abortEarly: true }), dialect, now);
}

function holdingOf(
  reply: v.InferOutput<v.ObjectSchema<typeof holding, undefined>>,
  dialect: Dialect,
  now: number,
): Holding {
  const expiresAt = expiryOf(dialect, reply.time_left, now);
  return { levels: reply.levels, comment: reply.comment, ipAddress: reply.ip_address, expiresAt };
}

export const readNothing: Reader<void> = () => {};

/** For the download actors, which have schemas of their own. */
export const readFields: Reader<Fields> = (fields) => fields;

export const readApp: Reader<AppInfo> = reader(
  v.object({ app_name: v.string(), app_version: v.string() }),
  (reply) => ({ name: reply.app_name, version: reply.app_version }),
);

export const readLicense: Reader<License> = reader(
  v.object({ license: v.string(), ...holding }),
  (reply, dialect, now) => ({ key: reply.license, ...holdingOf(reply, dialect, now) }),
);

export const readAccount: Reader<Account> = reader(
  v.object({ login: v.string(), license_required: v.nullish(v.boolean(), false), ...holding }),
  (reply, dialect, now) => ({
    login: reply.login,
    ...holdingOf(reply, dialect, now),
    licenseRequired: reply.license_required,
  }),
);

export const readFileMetadata: Reader<FileMetadata> = reader(
  v.object({ checksum: v.string(), size: count, transfer_count: count, last_transferred_at: seconds }),
  (reply) => ({
    checksum: reply.checksum,
    size: reply.size,
    transferCount: reply.transfer_count,
    lastTransferredAt: reply.last_transferred_at ? dateOf(reply.last_transferred_at * 1000) : null,
  }),
);

export const readUsersCount: Reader<number> = reader(
  v.object({ online_users_count: count }),
  (reply) => reply.online_users_count,
);

export const readVariable: Reader<string> = reader(
  v.object({ content: v.string() }),
  (reply) => reply.content,
);

export const readSessionValue: Reader<string | undefined> = reader(
  v.object({ value: v.string() }),
  (reply) => reply.value,
);
