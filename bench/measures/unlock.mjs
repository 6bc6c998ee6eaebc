// How long a user waits until a licensed application lets them in.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tsImport } from 'tsx/esm/api';
import { runScript, startWorker, withWorker } from '../processes.mjs';
import { printTable } from '../report.mjs';
import { interleave, median } from '../samples.mjs';

const SERVER = 'server/main.mjs';
const ROUND_TRIP = 100;

/** Gives `use` a home folder with no license in it. */
async function withHome(use) {
  const home = await mkdtemp(join(tmpdir(), 'blazeauth-bench-'));
  return use(home).finally(() => rm(home, { recursive: true }));
}

function startApp(home, options) {
  const variables = { HOME: home, XDG_CONFIG_HOME: home, APPDATA: home };
  return runScript('start-licensing.mjs', [JSON.stringify(options)], variables);
}

export function returning() {
  return withWorker(SERVER, {}, (server) =>
    withHome(async (home) => {
      const options = { balancerUrl: `http://${server.greeting.host}/lookup`, recheckAfter: 3_600_000 };
      await startApp(home, options);
      const before = await server.ask({});
      const samples = await interleave(101, {
        'an empty script': async () => (await runScript('start-empty.mjs')).untilExit,
        'XState, a chart and a file': async () => (await runScript('start-floor.mjs')).untilExit,
        'a returning user': async () => (await startApp(home, options)).untilExit,
      });
      printTable('The whole process, within recheckAfter, ms', samples);
      console.log(`  Connections made: ${(await server.ask({})).connections - before.connections}`);
    }),
  );
}

function contendersAt({ host }, ca, home) {
  const balancerUrl = `https://${host}/lookup`;
  const options = { balancerUrl, tls: { ca }, leavesAtOnce: true };
  return {
    'a bare script': () => runScript('start-bare.mjs', [balancerUrl, 'https', ca]),
    'a first activation': () => withHome((empty) => startApp(empty, options)),
    'a returning user': () => startApp(home, options),
  };
}

/** Each contender also runs behind a relay that adds nothing, and the difference counts its round trips. */
export async function latency() {
  const { createCertificate } = await tsImport('../../test/support/certificates.ts', import.meta.url);
  const { key, cert } = createCertificate();
  const servers = await Promise.all(
    [ROUND_TRIP, 0].map((roundTrip) => startWorker(SERVER, { tls: { key, cert }, roundTrip })),
  );
  const samples = await withHome((home) => {
    const [far, near] = servers.map(({ greeting }) => contendersAt(greeting, cert, home));
    const both = (name) => async () => [(await far[name]()).untilOutput, (await near[name]()).untilOutput];
    return interleave(21, Object.fromEntries(Object.keys(far).map((name) => [name, both(name)])));
  }).finally(() => servers.forEach((server) => server.stop()));

  const rows = Object.entries(samples);
  printTable(
    `Process start to active, with TLS and ${ROUND_TRIP} ms for each round trip, ms`,
    Object.fromEntries(rows.map(([name, pairs]) => [name, pairs.map(([far]) => far)])),
  );
  console.log('\nRound trips waited for');
  for (const [name, pairs] of rows) {
    const trips = median(pairs.map(([far, near]) => (far - near) / ROUND_TRIP));
    console.log(`  ${name.padEnd(28)}${trips.toFixed(1).padStart(9)}`);
  }
}
