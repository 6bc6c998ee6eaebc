import * as v from 'valibot';
import { invalidArgument } from './invalid-argument.js';

/** Checks a caller's value. The message says what was expected, never what was given, as that may be secret. */
export function checked<Value>(
  schema: v.GenericSchema<unknown, Value>,
  value: unknown,
  label: string,
): Value {
  const result = v.safeParse(schema, value);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  const expected = issue.kind === 'validation' || issue.type === 'custom' ? issue.message : issue.expected;
  const broken = expected === 'never' ? 'is unknown. Check its spelling' : `must be ${expected}`;
  const rule = issue.input === undefined ? 'is missing' : broken;
  throw invalidArgument(`${label}${path ? `.${path}` : ''} ${rule}.`);
}
