// Runs every measure, or those named as arguments, and prints medians, spread and ratios.
import { availableParallelism, cpus } from 'node:os';
import { copies } from './measures/copies.mjs';
import { crowd } from './measures/crowd.mjs';
import { downloads, memory } from './measures/downloads.mjs';
import { cycles, idle } from './measures/heap.mjs';
import { requests, scaling } from './measures/requests.mjs';
import { size } from './measures/size.mjs';
import { start } from './measures/start.mjs';
import { latency, returning } from './measures/unlock.mjs';
import { withWorker } from './processes.mjs';

const measures = {
  returning,
  latency,
  start,
  requests,
  scaling,
  downloads,
  memory,
  copies,
  cycles,
  idle,
  size,
  crowd,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(measures);
const unknown = chosen.find((name) => !Object.hasOwn(measures, name));
if (unknown) {
  console.error(`There is no measure "${unknown}". Choose from: ${Object.keys(measures).join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
console.log('Columns: median, middle half, ratio to the first row');
await withWorker('server/main.mjs', { batches: true }, async ({ greeting: server }) => {
  for (const name of chosen) await measures[name](server);
});
