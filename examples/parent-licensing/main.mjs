// Plays the user and the vendor against a chart that invokes licensing: npm run example:parent-licensing
import { activateEvent, createLicensingMachine, licensingOf, memoryStore } from 'blazeauth-session/licensing';
import { startEmulator } from 'blazeauth-session/testing';
import { createActor, waitFor } from 'xstate';
import { createAppMachine } from './app-machine.mjs';

const emulator = await startEmulator();
const { apiKey, options, faults, panel, sample } = emulator;
const device = { appName: 'example', clientId: 'example-device', store: memoryStore() };
const app = createActor(createAppMachine(createLicensingMachine({ ...options, ...device, apiKey }))).start();

const screenOf = ({ value, context }) => [value, context.note].filter(Boolean).join(': ');

async function step(caption, act, screen) {
  act();
  console.log(`${caption} -> ${screenOf(await waitFor(app, (snapshot) => screenOf(snapshot) === screen))}`);
}

function beginOutage() {
  faults.refuseHandshakes(502, { times: 2 });
  faults.drop();
}

await step('the app starts', () => {}, 'askingForKey');
await step(
  'the user enters an old key',
  () => app.send(activateEvent(sample.expiredLicense)),
  'askingForKey: LicenseExpired',
);
await step('the user enters a good key', () => app.send(activateEvent(sample.license)), 'editing');

// The facade is what the gate and the React bindings take.
const session = await licensingOf(app.getSnapshot().children.licensing).session();
console.log(await session.getVariable('motd'));

await step('the service goes down', beginOutage, 'editing: service');
await step('it comes back', () => {}, 'editing');
await step('the vendor pauses the license', () => panel.pauseLicense(sample.license), 'locked: paused');
await step('the user signs out', () => app.send({ type: 'signOut' }), 'askingForKey');

app.stop();
await emulator.close();
