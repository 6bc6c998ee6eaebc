// Our start, one phase at a time. Each import finds the earlier ones already loaded.
import { createRequire } from 'node:module';

const [balancerUrl] = process.argv.slice(2);
const phases = { 'starting Node': performance.now() };

async function timed(name, work) {
  const start = performance.now();
  const result = await work();
  phases[name] = performance.now() - start;
  return result;
}

await timed('loading ws and the transport', () => import('blazeauth-session/socket'));
await timed('loading XState', () => createRequire(import.meta.url)('xstate'));
await timed('building the charts', () => import('blazeauth-session/machines'));
const { createSession } = await timed('loading the rest', () => import('blazeauth-session'));
const session = await timed('starting the actor', () => createSession({ balancerUrl }));
await timed('signing in', () =>
  session.open({ apiKey: 'B'.repeat(21), clientId: 'bench-device', license: 'BENCH-LICENSE' }),
);
process.stdout.write(JSON.stringify(phases), () => process.exit());
