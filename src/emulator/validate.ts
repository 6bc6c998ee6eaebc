import * as v from 'valibot';
import type { BlazeauthError } from '../base/blazeauth-error.js';
import { invalidArgument } from '../base/invalid-argument.js';
import { classOf } from '../base/kind-of.js';

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'a string',
  number: 'a number',
  boolean: 'true or false',
  Array: 'an array',
  Object: 'an object',
};

export const bytesSchema = v.custom<Uint8Array>((input) => classOf(input) === 'Uint8Array');

/** A whole number from `min` up. */
export function wholeNumber(min: number): v.GenericSchema<number> {
  return v.pipe(
    v.number(),
    v.safeInteger('must be a whole number'),
    v.minValue(min, `must be at least ${min}`),
  );
}

/** Parses `input`, or throws an error that names each bad path. Values stay out of it: they may be secrets. */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  subject: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, { message: explain, abortPipeEarly: true });
  if (result.success) return result.output;
  throw invalid(
    subject,
    result.issues.flatMap((issue) => describe(issue, '')),
  );
}

export function invalid(subject: string, problems: readonly string[]): BlazeauthError {
  const more = problems.length > 5 ? `; and ${problems.length - 5} more` : '';
  return invalidArgument(`Invalid ${subject}: ${problems.slice(0, 5).join('; ')}${more}.`);
}

function explain(issue: v.BaseIssue<unknown>): string {
  if (issue.type === 'strict_object' && issue.expected !== 'Object') {
    return issue.expected === 'never' ? 'is not a known field (check its spelling)' : 'is required';
  }
  const expected = issue.expected?.replace(/^\((.*)\)$/, '$1') ?? 'valid';
  return `must be ${TYPE_NAMES[expected] ?? expected}`;
}

function describe(issue: v.BaseIssue<unknown>, parent: string): string[] {
  const path = (issue.path ?? []).reduce((text, { key }) => {
    if (typeof key !== 'string' || !/^[a-z_]\w*$/i.test(key)) return `${text}[${JSON.stringify(key)}]`;
    return text ? `${text}.${key}` : key;
  }, parent);
  // The branch of a union that got past the outer type is the one that the author meant.
  const meant = issue.issues?.filter((inner) => inner.path || inner.kind === 'validation') ?? [];
  if (meant.length > 0) return meant.flatMap((inner) => describe(inner, path));
  return [`${path || 'it'} ${issue.message}`];
}
