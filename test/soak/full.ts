// `npm run soak [-- seed]`
import { MODES, soak } from './soak.js';

// The run takes seconds, so by now some call will never settle.
const PATIENCE = 300_000;

const seed = Number(process.argv[2] ?? 1);
if (!Number.isSafeInteger(seed)) {
  console.error('The seed must be a whole number: npm run soak -- 7');
  process.exit(2);
}

const rows = {};
for (const mode of Object.keys(MODES)) {
  const watchdog = setTimeout(() => {
    console.error(`${mode}, seed ${seed}: a call never settled, or a socket never closed.`);
    process.exit(1);
  }, PATIENCE);
  rows[mode] = await soak({ mode, seed, calls: 10_000, cuts: 200 });
  clearTimeout(watchdog);
}
console.table(rows);
console.log(`Seed ${seed}: no call unsettled or given a wrong reply, no write run twice, nothing left open.`);
