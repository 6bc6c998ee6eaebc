import * as assert from 'uvu/assert';
import { describe, play } from '../rig/search.js';
import { licensing } from './subject.js';

/** Makes a test of each story. */
export function playEach(test, stories) {
  for (const [name, story] of Object.entries(stories)) {
    test(name, async () => {
      const violation = await play(licensing, story);
      if (violation) assert.unreachable(describe({ story, violation }));
    });
  }
}
