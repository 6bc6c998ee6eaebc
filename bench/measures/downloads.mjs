import { startWorker, withWorker } from '../processes.mjs';
import { printTable } from '../report.mjs';
import { interleave } from '../samples.mjs';

const DIALECTS = ['flat', 'envelope'];
const WORKER = 'workers/download.mjs';
/** We flush the file to the disk before renaming it, so one floor does too. Ratios are to the faster one. */
const CLIENTS = { 'bare, not flushed': 'plain', 'bare, flushed': 'flushing', 'blazeauth-session': 'ours' };

export async function downloads(server) {
  for (const dialect of DIALECTS) {
    const runs = {};
    const workers = [];
    for (const [name, client] of Object.entries(CLIENTS)) {
      const worker = await startWorker(WORKER, { ...server, dialect, client });
      workers.push(worker);
      runs[name] = async () => (await worker.ask({ mebibytes: 256 })).speed;
    }
    const samples = await interleave(11, runs);
    for (const worker of workers) worker.stop();
    printTable(`A verified 256 MiB download to disk, ${dialect}, MiB/s`, samples);
  }
}

export async function memory(server) {
  for (const dialect of DIALECTS) {
    const peak = (mebibytes) =>
      withWorker(
        WORKER,
        { ...server, dialect, client: 'ours' },
        async (worker) => (await worker.ask({ mebibytes })).peak / 1e6,
      );
    const samples = await interleave(5, { '100 MiB': () => peak(100), '1 GiB': () => peak(1024) });
    printTable(`Peak memory of a download to disk, ${dialect}, MB`, samples);
  }
}
