import * as v from 'valibot';
import type { Fields } from './dialect.js';
import { malformedReply } from './read-reply.js';
import { count } from './replies.js';
import { isHttpUrl } from './urls.js';

/** An empty checksum counts as none. */
const checksum = v.pipe(
  v.nullish(v.pipe(v.string(), v.regex(/^([\da-f]{64})?$/i))),
  v.transform((digits) => digits?.toLowerCase() || undefined),
);

const presignedSchema = v.object({
  presigned_url: v.pipe(v.string(), v.check(isHttpUrl)),
  file_size: count,
  file_checksum: checksum,
});

const sizeSchema = v.object({ file_size: count });
const checksumsSchema = v.object({ file_checksum: checksum, range_checksum: checksum });

function read<Schema extends v.GenericSchema>(schema: Schema, fields: Fields): v.InferOutput<Schema> {
  const result = v.safeParse(schema, fields);
  if (!result.success) throw malformedReply('download', result.issues);
  return result.output;
}

/** The flat dialect's answer to a download. */
export function readPresigned(fields: Fields): v.InferOutput<typeof presignedSchema> {
  return read(presignedSchema, fields);
}

/** The checksum in a file's metadata, held to the same form as any other. */
export function readChecksum(text: string): string | undefined {
  return read(v.object({ checksum }), { checksum: text }).checksum;
}

/** From a stream's first header. */
export function readFileSize(header: Fields): number {
  return read(sizeSchema, header).file_size;
}

/** From a stream's last header. */
export function readChecksums(header: Fields): v.InferOutput<typeof checksumsSchema> {
  return read(checksumsSchema, header);
}
