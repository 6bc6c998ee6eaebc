import { setImmediate } from 'node:timers/promises';
import { openSession } from 'blazeauth-session';
import { SIGN_IN, connectBare } from './bare-client.mjs';
import { serveTasks, setting } from './serve-tasks.mjs';

const endpoint = `ws://${setting.host}/flat`;
const options = { ...SIGN_IN, endpoint, rateLimit: false };
const kept = [];
let reused;

const steps = {
  newSession: async () => (await openSession(options)).shutdown(),
  async sameSession() {
    if (reused) await reused.open(SIGN_IN);
    else reused = await openSession(options);
    await reused.shutdown();
  },
  idleSession: async () => kept.push(await openSession(options)),
  idleSocket: async () => kept.push(await connectBare(endpoint)),
};

serveTasks(async ({ step, times }) => {
  for (let count = 0; count < times; count++) await steps[step]();
  // Closed sockets are let go a turn later, and what they held only by a later collection.
  for (let round = 0; round < 3; round++) await setImmediate().then(() => globalThis.gc());
  return process.memoryUsage().heapUsed;
});
