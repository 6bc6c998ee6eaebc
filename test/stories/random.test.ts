import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describe, failureOf, shrink } from './rig/search.js';
import { SUBJECTS } from './subjects.js';

for (const [name, { subject, brief }] of Object.entries(SUBJECTS)) {
  test(`${name}: ${brief} random stories break no rule`, async () => {
    for (let seed = 1; seed <= brief; seed++) {
      const failure = await failureOf(subject, seed);
      if (failure) assert.unreachable(describe(await shrink(subject, failure)));
    }
  });
}

test.run();
