import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { printTable, printVerdict } from '../report.mjs';
import { interleave, ratio } from '../samples.mjs';

// Reading extra certificates slows every start alike, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

async function timeToAuthorized(script, ...args) {
  const path = fileURLToPath(new URL(`../workers/${script}`, import.meta.url));
  const start = performance.now();
  const child = spawn(process.execPath, [path, ...args], { stdio: ['ignore', 'pipe', 'inherit'], env });
  let time;
  child.stdout.once('data', () => (time = performance.now() - start));
  await once(child, 'close');
  if (time === undefined) throw new Error(`${script} did not authorize`);
  return time;
}

export async function start({ host }) {
  const balancerUrl = `http://${host}/lookup`;
  const samples = await interleave(101, {
    'bare, with node:http': () => timeToAuthorized('start-bare.mjs', balancerUrl, 'http'),
    'the same, and XState': () => timeToAuthorized('start-xstate.mjs', balancerUrl, 'http'),
    'bare, with fetch': () => timeToAuthorized('start-bare.mjs', balancerUrl, 'fetch'),
    'blazeauth-session': () => timeToAuthorized('start-ours.mjs', balancerUrl),
  });
  printTable('Process start to authorized, ms', samples);
  for (const floor of ['bare, with node:http', 'bare, with fetch']) {
    const times = ratio(samples['blazeauth-session'], samples[floor]);
    printVerdict(`at most 1.15 times ${floor}`, times.toFixed(2), times <= 1.15);
  }
}
