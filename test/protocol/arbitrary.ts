import fc from 'fast-check';
import { DIALECTS } from '../support/harness.js';

/** The same cases on every run. */
export const SEEDED = { seed: 4201, numRuns: 1000 };

export const dialects = fc.constantFrom(...DIALECTS);

const numbers = fc.oneof(
  fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,24})?([eE][+-]?\d{1,3})?$/),
  fc.constantFrom('0', '1', '-1', '1e999', '-1e999', '-1e20', '1000000000'),
);
const pieces = fc.constantFrom(
  '\\',
  '\\u',
  'u',
  '"',
  '1e999',
  '[',
  '{',
  'constructor',
  '__proto__',
  '\ud800',
);
const strings = fc
  .oneof(
    fc.string({ unit: 'binary', maxLength: 8 }),
    fc.array(pieces, { maxLength: 3 }).map((parts) => parts.join('')),
  )
  .map((text) => JSON.stringify(text));

/** JSON as text, so that it has the numbers and keys that `JSON.stringify` never writes. */
export const { value: jsonTexts } = fc.letrec<{ value: string }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(numbers, strings, fc.constantFrom('null', 'true', 'false')),
    fc.array(tie('value'), { maxLength: 4 }).map((items) => `[${items}]`),
    fc
      .array(fc.tuple(strings, tie('value')), { maxLength: 4 })
      .map((pairs) => `{${pairs.map((pair) => pair.join(':'))}}`),
  ),
}));

export const jsonValues = jsonTexts.map((text) => JSON.parse(text));
