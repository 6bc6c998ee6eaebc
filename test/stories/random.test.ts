import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describe, fromEnvironment, search, shrink } from './rig/search.js';
import { sessions } from './session/subject.js';

for (const [name, subject] of Object.entries({ sessions })) {
  test(`${name}: random stories break no rule`, async () => {
    for await (const failure of search(subject, fromEnvironment(500))) {
      assert.unreachable(describe(await shrink(subject, failure)));
    }
  });
}

test.run();
