// A whole session with promises, against the emulator: npm run example:node
import { BlazeauthError, openSession } from 'blazeauth-session';
import { startEmulator } from 'blazeauth-session/testing';

const emulator = await startEmulator();
const { apiKey, sample } = emulator;

// A real application leaves out `emulator.options`, and takes its client id from `loadClientId`.
const application = { ...emulator.options, apiKey, clientId: 'example-device' };

try {
  await openSession({ ...application, license: sample.expiredLicense });
} catch (error) {
  if (!(error instanceof BlazeauthError)) throw error;
  console.log(`An old key is refused: ${error.statusName}`);
}

const session = await openSession({ ...application, license: sample.license });
try {
  console.log(`Pro features: ${session.hasLevel('pro') ? 'on' : 'off'}`);
  console.log(`Message of the day: ${await session.getVariable(sample.variable)}`);

  const update = await session.download(sample.file);
  console.log(`Downloaded and verified ${update.length} bytes`);

  session.on('reconnected', ({ resumed }) => console.log(resumed ? 'Resumed the session' : 'Started over'));
  emulator.faults.drop();
  console.log(`A call outlives a cut link: ${await session.getOnlineUsersCount()} user online`);

  const events = session.panelEvents();
  emulator.panel.pauseLicense(sample.license);
  for await (const { name } of events) {
    console.log(`From the panel: ${name}`);
    break;
  }
  console.log(`Pro features: ${session.hasLevel('pro') ? 'on' : 'off'}`);
} finally {
  await session.shutdown();
  await emulator.close();
}
