import * as v from 'valibot';
import { invalidArgument, mustBe } from './invalid-argument.js';
import { classOf } from './kind-of.js';

/** Checks a caller's value. The message says what kind of thing came, but never the value, which may be secret. */
export function checked<Value>(
  schema: v.GenericSchema<unknown, Value>,
  value: unknown,
  label: string,
): Value {
  // It would pass for an object with nothing set.
  if (classOf(value) === 'Promise') throw mustBe(label, 'given directly', value);
  const result = v.safeParse(schema, value);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  const expected = issue.kind === 'validation' || issue.type === 'custom' ? issue.message : issue.expected;
  const name = path ? `${label}.${path}` : label;
  if (issue.input === undefined) throw invalidArgument(`${name} is missing.`);
  if (expected === 'never') throw invalidArgument(`${name} is unknown. Check its spelling.`);
  throw issue.kind === 'validation'
    ? invalidArgument(`${name} must be ${expected}.`)
    : mustBe(name, String(expected), issue.input);
}
