// Stops one actor in each state, and must then run out of work: nothing here ends the process.
import { createSessionMachine, callEvent, selectState } from 'blazeauth-session';
import { createActor, waitFor } from 'xstate';

const { options, identity, license } = JSON.parse(process.argv[2]);
// A leaked timer must outlast the test, so that it shows.
const hour = 3_600_000;
const patient = {
  ...options,
  timeout: hour,
  grace: hour,
  heartbeat: { interval: hour },
  reconnect: { minDelay: hour },
};

const lose = { type: 'link.lost', error: { code: 'connection_lost', message: 'Cut.', retryable: true } };
const steps = [
  ['idle'],
  ['balancerLookup', { type: 'connect' }],
  ['connecting'],
  ['awaitingInit'],
  ['initialized', callEvent('initialize', [identity])],
  ['authorized', callEvent('authorizeByLicense', [license])],
  ['backingOff', lose],
  ['resuming', { type: 'network.online' }],
  ['authorized'],
  ['shuttingDown', { type: 'shutdown', timeout: hour }],
  ['closed'],
];

for (let last = 0; last < steps.length; last++) {
  const actor = createActor(createSessionMachine(patient)).start();
  for (const [state, event] of steps.slice(0, last + 1)) {
    if (event) actor.send(event);
    await waitFor(actor, (snapshot) => selectState(snapshot) === state);
  }
  actor.send(callEvent('ping', []));
  console.log(selectState(actor.getSnapshot()));
  actor.stop();
}

const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout');
console.log(`${timers.length} timers`);
