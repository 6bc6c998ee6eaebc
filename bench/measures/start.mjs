import { runScript } from '../processes.mjs';
import { printTable } from '../report.mjs';
import { interleave, median } from '../samples.mjs';

const timeToAuthorized = async (script, ...args) => (await runScript(script, args)).untilOutput;

async function printPhases(balancerUrl) {
  const runs = [];
  while (runs.length < 41) runs.push(JSON.parse((await runScript('start-phases.mjs', [balancerUrl])).output));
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
  await printPhases(balancerUrl);
}
