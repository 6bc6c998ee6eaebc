import { startWorker, withWorker } from '../processes.mjs';
import { printTable, printVerdict } from '../report.mjs';
import { interleave, ratio } from '../samples.mjs';
import { contenders } from '../workers/contenders.mjs';

const OURS = 'blazeauth-session';
const WORKER = 'workers/requests.mjs';

async function race(server, inFlight, least) {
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
  printTable(`Requests a second, ${inFlight} in flight`, samples);
  const share = ratio(samples[OURS], samples['bare ws']);
  printVerdict(`at least ${least} of the floor`, share.toFixed(2), share >= least);
  return samples;
}

export async function requests(server) {
  await race(server, 1, 0.9);
  const { [OURS]: ours, ...others } = await race(server, 64, 0.85);
  const lead = ratio(ours, others['socket.io-client']);
  printVerdict('ahead of socket.io-client', lead.toFixed(2), lead > 1);
  const leastLead = Math.min(...Object.values(others).map((other) => ratio(ours, other)));
  printVerdict('first place', `${leastLead.toFixed(2)} of the best other`, leastLead > 1);
}

export function scaling(server) {
  return withWorker(WORKER, { ...server, name: OURS }, async (worker) => {
    const cpuEach = async (inFlight) => (await worker.ask({ inFlight, milliseconds: 700 })).cpuEach;
    const samples = await interleave(11, {
      '500 in flight': () => cpuEach(500),
      '5,000 in flight': () => cpuEach(5000),
    });
    printTable('CPU for each request, µs', samples);
    const growth = ratio(samples['5,000 in flight'], samples['500 in flight']);
    printVerdict('at most 1.5 times', growth.toFixed(2), growth <= 1.5);
  });
}
