import * as v from 'valibot';
import { invalidArgument, mustBe } from './invalid-argument.js';
import { classOf } from './kind-of.js';

const isUnknownName = (issue: v.BaseIssue<unknown>): boolean => issue.expected === 'never';

/**
 * Checks a caller's value. The message says what kind of thing came, but never the value, which may be secret.
 * A schema's own message completes "must be", unless it starts with "must" itself.
 */
export function checked<Value>(
  schema: v.GenericSchema<unknown, Value>,
  value: unknown,
  label: string,
): Value {
  // It would pass for an object with nothing set.
  if (classOf(value) === 'Promise') throw mustBe(label, 'given directly', value);
  const result = v.safeParse(schema, value, {
    message: (issue) => (isUnknownName(issue) ? 'Check its spelling.' : issue.message),
  });
  if (result.success) return result.output;
  // A misspelt name also leaves the right one missing, and is the cause of both.
  const issue = result.issues.find(isUnknownName) ?? result.issues[0];
  const path = v.getDotPath(issue);
  const expected = issue.kind === 'validation' || issue.type === 'custom' ? issue.message : issue.expected;
  const name = path ? `${label}.${path}` : label;
  if (issue.input === undefined && issue.type !== 'custom') throw invalidArgument(`${name} is missing.`);
  if (isUnknownName(issue)) throw invalidArgument(`${name} is unknown. ${issue.message}`);
  if (expected?.startsWith('must ')) throw invalidArgument(`${name} ${expected}.`);
  throw issue.kind === 'validation'
    ? invalidArgument(`${name} must be ${expected}.`)
    : mustBe(name, String(expected), issue.input);
}
