import * as assert from 'uvu/assert';
import { judgeLevels } from '../../src/cli/doctor/judge-levels.js';
import { judgeTimeLeft } from '../../src/cli/doctor/judge-time-left.js';
import { suiteOf } from '../support/harness.js';

const test = suiteOf("doctor's judgements");

const NOW = 1_800_000_000;
const DAY = 86_400;
const FIFTY_YEARS = 50 * 365 * DAY;

const TIMES: [name: string, values: unknown[], verdict: string, words: string][] = [
  ['a remainder that falls', [DAY, DAY, DAY - 2], 'holds', ': seconds remaining'],
  ['a timestamp that stands', [NOW + DAY, NOW + DAY, `${NOW + DAY}`], 'holds', ': a Unix time, with'],
  ['a timestamp, then a remainder', [NOW + DAY, DAY, DAY - 2], 'holds', 'read as a Unix time'],
  [
    'a remainder that looks like a past date',
    [FIFTY_YEARS, FIFTY_YEARS, FIFTY_YEARS - 2],
    'holds',
    'remaining',
  ],
  [
    'a remainder that looks like a coming date',
    [NOW + DAY, NOW + DAY, NOW + DAY - 2],
    'fails',
    'not fit a Unix',
  ],
  ['a duration that never falls', [DAY, DAY, DAY], 'fails', 'not fit seconds'],
  ['a remainder in milliseconds', [DAY * 1000, DAY * 1000, DAY * 1000 - 2000], 'fails', 'not fit seconds'],
  ['a timestamp in milliseconds', [(NOW + DAY) * 1000], 'fails', 'unit'],
  ['two expiries', [30 * DAY, DAY, DAY - 2], 'fails', 'differs by 29 days'],
  ['an OK with 0', [0], 'fails', 'takes that for expired'],
  ['an expiry that comes and goes', [DAY, undefined, undefined], 'fails', 'others none'],
  ['a date in words', ['2030-01-01'], 'fails', 'not a number'],
  ['one reading', [DAY], 'untested', 'could not be read again'],
  ['no expiry', [undefined], 'untested', 'no expiry'],
];

for (const [name, values, expected, words] of TIMES) {
  test(`time_left: ${name} is "${expected}"`, () => {
    const readings = values.map((value, index) => ({ value, at: (NOW + (index === 2 ? 2 : 0)) * 1000 }));
    const [verdict, detail] = judgeTimeLeft('flat', readings);
    assert.is(verdict, expected, detail);
    assert.match(detail, words);
  });
}

test("time_left: the envelope's 0 is no expiry", () => {
  assert.is(judgeTimeLeft('envelope', [{ value: 0, at: NOW * 1000 }])[0], 'untested');
});

test('levels hold only when the client would read every one', () => {
  const verdicts = (...shapes: unknown[]) => [...new Set(shapes.map((shape) => judgeLevels(shape)[0]))];
  assert.equal(verdicts(['pro'], { plan: 'gold' }), ['holds']);
  assert.equal(verdicts([1], [{ name: 'pro' }], { pro: true }, 'pro', undefined), ['fails']);
  assert.equal(verdicts([], {}, null), ['untested']);
});

test.run();
