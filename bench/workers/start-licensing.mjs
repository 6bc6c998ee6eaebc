// A licensed application's whole start. With `leavesAtOnce` it does not wait for the check that runs behind.
import { openLicensing } from 'blazeauth-session/licensing';

const { leavesAtOnce, ...options } = JSON.parse(process.argv[2]);
const licensing = await openLicensing({
  appName: 'bench',
  apiKey: 'B'.repeat(21),
  offlineFor: 864e5,
  ...options,
});
if (licensing.status === 'signedOut') await licensing.activate('BENCH-LICENSE');
if (!licensing.hasLevel('pro')) throw new Error(`Licensing is ${licensing.status}`);
process.stdout.write('active', () => leavesAtOnce && process.exit());
