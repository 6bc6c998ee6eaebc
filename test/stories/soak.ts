// The long run of the random stories. STORY_SEED and STORIES choose the first one and how many.
import { describe, fromEnvironment, search, shrink } from './rig/search.js';
import { sessions } from './session/subject.js';

// Shrinking takes a hundred plays, and further stories that break a rule mostly show the same fault.
const SHOWN_PER_RULE = 3;

const run = fromEnvironment(20_000);
const subjects = Object.entries({ sessions }).filter(([name]) => name.includes(process.argv[2] ?? ''));
if (subjects.length === 0) throw new Error('Name the stories to run: sessions or licensing.');

for (const [name, subject] of subjects) {
  const broken = new Map();
  for await (const failure of search(subject, run)) {
    const { rule } = failure.violation;
    broken.set(rule, (broken.get(rule) ?? 0) + 1);
    if (broken.get(rule) <= SHOWN_PER_RULE) console.log(`${describe(await shrink(subject, failure))}\n`);
    process.exitCode = 1;
  }
  const passed = [...broken.values()].reduce((left, count) => left - count, run.count);
  console.log(`${name}: ${passed} of ${run.count} stories passed, from seed ${run.seed}.`);
  for (const [rule, count] of broken) console.log(`  ${count} broke the rule: ${rule}`);
}
