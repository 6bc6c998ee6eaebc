import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describe, search, shrink } from './rig/search.js';
import { SUBJECTS } from './subjects.js';

for (const [name, { subject, brief }] of Object.entries(SUBJECTS)) {
  test(`${name}: ${brief} random stories break no rule`, async () => {
    for await (const failure of search(subject, { seed: 1, count: brief })) {
      assert.unreachable(describe(await shrink(subject, failure)));
    }
  });
}

test.run();
