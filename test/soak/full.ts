// `npm run soak [-- part seed count]`. Without a part, it runs them all.
import { describe, failureOf, shrink } from '../stories/rig/search.js';
import { SUBJECTS } from '../stories/subjects.js';
import { MODES, soak } from './soak.js';

// The calls take seconds, so by now one of them will never settle.
const PATIENCE = 300_000;
// Shrinking takes a hundred plays, and further stories that break a rule mostly show the same fault.
const SHOWN_PER_RULE = 3;

async function soakCalls(seed, calls = 10_000) {
  const rows = {};
  for (const mode of Object.keys(MODES)) {
    const watchdog = setTimeout(() => {
      console.error(`${mode}, seed ${seed}: a call never settled, or a socket never closed.`);
      process.exit(1);
    }, PATIENCE);
    rows[mode] = await soak({ mode, seed, calls, cuts: Math.ceil(calls / 50) });
    clearTimeout(watchdog);
  }
  console.table(rows);
  console.log(
    `Seed ${seed}: no call unsettled or given a wrong reply, no write run twice, nothing left open.`,
  );
}

async function soakStories(name, seed, count = SUBJECTS[name].long) {
  const { subject } = SUBJECTS[name];
  const broken = new Map();
  let played = 0;
  let isInterrupted = false;
  const interrupt = () => (isInterrupted = true);
  // A run takes long, and one that is cut short should still say how far it came.
  process.once('SIGINT', interrupt);
  for (; played < count && !isInterrupted; played++) {
    const failure = await failureOf(subject, seed + played);
    if (!failure) continue;
    const { rule } = failure.violation;
    broken.set(rule, (broken.get(rule) ?? 0) + 1);
    if (broken.get(rule) <= SHOWN_PER_RULE) console.log(`${describe(await shrink(subject, failure))}\n`);
    process.exitCode = 1;
  }
  const passed = [...broken.values()].reduce((left, failed) => left - failed, played);
  process.off('SIGINT', interrupt);
  console.log(`${name}: ${passed} of ${played} stories passed, from seed ${seed}.`);
  for (const [rule, failed] of broken) console.log(`  ${failed} broke the rule: ${rule}`);
  if (isInterrupted) process.exit(130);
}

const PARTS = ['calls', ...Object.keys(SUBJECTS)];
const args = process.argv.slice(2);
const parts = PARTS.includes(args[0]) ? [args.shift()] : PARTS;
const [seed = 1, count] = args.map(Number);
if (
  args.length > 2 ||
  !Number.isSafeInteger(seed) ||
  !(Number.isSafeInteger(count ?? 1) && (count ?? 1) > 0)
) {
  console.error(`Usage: npm run soak -- [${PARTS.join(' | ')}] [seed] [count]`);
  process.exit(2);
}
for (const part of parts) await (part === 'calls' ? soakCalls(seed, count) : soakStories(part, seed, count));
