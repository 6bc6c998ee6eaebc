// Takes a session of the built package to a state, shuts it down when its input ends, and then just returns.
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { createSession } from '../../dist/esm/index.js';

const { options, identity, license, stage, state } = JSON.parse(process.argv[2]);
const session = createSession(options);
const ignore = () => {};

if (state !== 'idle') {
  const connecting = session.connect();
  if (stage === 'idle') connecting.catch(ignore);
  else await connecting;
}
if (stage === 'initialized' || stage === 'license') await session.initialize(identity);
if (stage === 'license') await session.authorizeByLicense(license);
console.log('staged');

await once(process.stdin.resume(), 'end');
if (session.state !== state)
  await new Promise((resolve) => session.on('state', (now) => now === state && resolve()));
session.getVariable('open').catch(ignore);
await session[Symbol.asyncDispose]();
await session.getVariable('late').catch(ignore);

// A socket that was left would hang this process; a timer would only delay it, so those are counted.
// Sockets finish closing between the two turns.
await setImmediate();
await setImmediate();
const timers = process.getActiveResourcesInfo().filter((resource) => resource === 'Timeout');
console.log(`${session.state} with ${timers.length} timers`);
