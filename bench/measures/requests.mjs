import { startWorker, withWorker } from '../processes.mjs';
import { printTable } from '../report.mjs';
import { interleave } from '../samples.mjs';
import { contenders } from '../workers/contenders.mjs';

const OURS = 'blazeauth-session';
const WORKER = 'workers/requests.mjs';

async function race(server, inFlight, against) {
  const runs = {};
  const workers = [];
  for (const name of Object.keys(contenders)) {
    const worker = await startWorker(WORKER, { ...server, name });
    await worker.ask({ inFlight, milliseconds: 1000 });
    workers.push(worker);
    runs[name] = async () => (await worker.ask({ inFlight, milliseconds: 300 })).perSecond;
  }
  const samples = await interleave(21, runs);
  for (const worker of workers) worker.stop();
  printTable(`Requests a second, ${inFlight} in flight, against ${against}`, samples);
}

export async function requests(batchingServer) {
  await withWorker('server/main.mjs', {}, async ({ greeting: server }) => {
    for (const inFlight of [1, 64]) await race(server, inFlight, 'a plain ws server');
  });
  await race(batchingServer, 64, 'a server that batches its replies');
}

export function scaling(server) {
  return withWorker(WORKER, { ...server, name: OURS }, async (worker) => {
    const cpuEach = async (inFlight) => (await worker.ask({ inFlight, milliseconds: 700 })).cpuEach;
    const samples = await interleave(11, {
      '500 in flight': () => cpuEach(500),
      '5,000 in flight': () => cpuEach(5000),
    });
    printTable('CPU for each request, µs', samples);
  });
}
