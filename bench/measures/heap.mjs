import { withWorker } from '../processes.mjs';
import { printTable } from '../report.mjs';
import { interleave } from '../samples.mjs';

const WORKER = 'workers/heap.mjs';

/** How much the heap grows over `then` more steps, after `first` of them. */
function growth(server, step, first, then) {
  return withWorker(WORKER, server, async (worker) => {
    const before = await worker.ask({ step, times: first });
    return (await worker.ask({ step, times: then })) - before;
  });
}

export async function cycles(server) {
  console.log('\nHeap after 10,000 connect, authorize and shutdown cycles, against after 1,000');
  for (const [step, label] of Object.entries({
    newSession: 'a new session each time',
    sameSession: 'one session',
  })) {
    const megabytes = (await growth(server, step, 1000, 9000)) / 1e6;
    console.log(`  ${label.padEnd(28)}${megabytes.toFixed(2).padStart(9)} MB more`);
  }
}

export async function idle(server) {
  const each = async (step) => (await growth(server, step, 50, 1000)) / 1000 / 1e3;
  const samples = await interleave(3, {
    'bare ws': () => each('idleSocket'),
    'blazeauth-session': () => each('idleSession'),
  });
  printTable('Heap for each of 1,000 idle authorized sessions, kB', samples);
}
