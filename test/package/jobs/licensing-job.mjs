// One start of an application that remembers its license, with the default store and client id. It takes the steps
// that it is given, asks the emulator to act by printing, and prints where it stands after each step.
import { openLicensing } from 'blazeauth-session/licensing';

const [setting, ...steps] = process.argv.slice(2);
const { license, clientId: _, ...options } = JSON.parse(setting).options;
const licensing = await openLicensing({ ...options, appName: 'Émile’s test app', offlineFor: 3_600_000 });

function after(action, status) {
  // Licensing alone keeps no process alive, and an application has its window.
  const window = setInterval(() => {}, 1000);
  const reached = new Promise((resolve) => licensing.subscribe((now) => now.status === status && resolve()));
  console.log(action);
  return reached.finally(() => clearInterval(window));
}

const STEPS = {
  look: () => {},
  activate: () => licensing.activate(license),
  refresh: () => licensing.refresh(),
  pause: () => after('pause', 'locked'),
  unpause: () => after('unpause', 'active'),
  signOut: () => licensing.signOut(),
};

for (const step of steps) {
  await STEPS[step]();
  const { status, reason } = licensing.getSnapshot();
  console.log([status, reason, licensing.hasLevel('pro') && 'pro'].filter(Boolean).join(' '));
}
await licensing.close();
