import * as assert from 'uvu/assert';
import { suiteOf } from '../support/harness.js';
import { MODES, soak } from './soak.js';

const test = suiteOf('soak');

for (const mode of Object.keys(MODES)) {
  test(`${mode}: through cuts at random bytes, every call settles rightly and nothing is left`, async () => {
    const figures = await soak({ mode, seed: 1, calls: 1000, cuts: 25 });
    assert.equal([figures.calls, figures.cuts], [1000, 25]);
    // Otherwise the cuts missed everything that this is meant to try.
    if (mode === 'flat, resuming') assert.ok(figures.resumed > 0 && figures.repeatedIds > 0);
    else assert.ok(figures.resumed === 0 && figures.startedOver > 0 && figures.lostWrites > 0);
  });
}

test.run();
