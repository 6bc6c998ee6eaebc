import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { printTable, printVerdict } from '../report.mjs';
import { interleave, median, ratio } from '../samples.mjs';

// Reading extra certificates slows every start alike, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** What a script prints once it is authorized, and how long that took. */
async function run(script, ...args) {
  const path = fileURLToPath(new URL(`../workers/${script}`, import.meta.url));
  const start = performance.now();
  const child = spawn(process.execPath, [path, ...args], { stdio: ['ignore', 'pipe', 'inherit'], env });
  let result;
  child.stdout.once('data', (output) => (result = { time: performance.now() - start, output }));
  await once(child, 'close');
  if (!result) throw new Error(`${script} did not authorize`);
  return result;
}

const timeToAuthorized = async (...command) => (await run(...command)).time;

async function printPhases(balancerUrl) {
  const runs = [];
  while (runs.length < 41) runs.push(JSON.parse((await run('start-phases.mjs', balancerUrl)).output));
  console.log('\nOur start by phase, ms');
  for (const phase of Object.keys(runs[0])) {
    const time = median(runs.map((phases) => phases[phase]));
    console.log(`  ${phase.padEnd(28)}${time.toFixed(0).padStart(9)}`);
  }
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
  await printPhases(balancerUrl);
}
