import type { Judgement } from './case-record.js';

/** Whether this client reads every level in a reply's `levels`. It names none of them. */
export function judgeLevels(levels: unknown): Judgement {
  if (levels === null)
    return ['untested', 'It is null, which is read as no levels. Try a key that has some.'];
  if (typeof levels !== 'object') {
    return [
      'fails',
      `It is ${levels === undefined ? 'missing' : `a ${typeof levels}`}, not an array or an object.`,
    ];
  }
  const shape = Array.isArray(levels) ? 'array' : 'object';
  const values = Object.values(levels);
  if (values.length === 0) return ['untested', `It is an empty ${shape}. Try a key that has some levels.`];
  if (values.some((value) => typeof value !== 'string')) {
    return [
      'fails',
      `It is an ${shape} with values that are not strings, which this client cannot read as levels.`,
    ];
  }
  if (shape === 'array') return ['holds', 'It is an array of strings.'];
  return [
    'holds',
    'It is an object of strings, whose values are read as the levels. Compare check with the panel.',
  ];
}
