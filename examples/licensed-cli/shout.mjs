// A paid command-line tool. main.mjs runs it for you; to run it by hand, start `npx blazeauth-session emulate` and
// paste the variables that it prints.
import { BlazeauthError, describeLicensing, openLicensing } from 'blazeauth-session/licensing';

const HOUR = 3_600_000;

// A real tool has its API key in its code, and lets nobody choose the server.
const { BLAZEAUTH_API_KEY: apiKey, BLAZEAUTH_BALANCER_URL: balancerUrl } = process.env;
const [command, ...words] = process.argv.slice(2);
if (!apiKey || !balancerUrl || !['activate', 'status', 'sign-out', 'say'].includes(command)) {
  console.error('Usage: shout activate <key> | status | sign-out | say <words>');
  console.error('Set BLAZEAUTH_API_KEY and BLAZEAUTH_BALANCER_URL to those of an emulator.');
  process.exit(2);
}

const licensing = await openLicensing({
  appName: 'blazeauth-example-shout',
  apiKey,
  balancerUrl,
  offlineFor: 72 * HOUR,
  // However often the tool runs, it asks the server once an hour.
  recheckAfter: HOUR,
});
licensing.on('error', (error) => console.error(`Warning: ${error.message}`));

function refuse(cause) {
  console.error(describeLicensing(cause));
  process.exitCode = 1;
}

try {
  if (command === 'activate') console.log(describeLicensing(await licensing.activate(words.join(' '))));
  else if (command === 'status') console.log(describeLicensing(await licensing.refresh()));
  else if (command === 'sign-out') console.log(describeLicensing(await licensing.signOut()));
  else if (licensing.hasLevel('pro')) console.log(words.join(' ').toUpperCase());
  else if (licensing.status === 'active') {
    console.error('Shouting needs a pro license.');
    process.exitCode = 1;
  } else refuse(licensing.getSnapshot());
} catch (error) {
  if (!(error instanceof BlazeauthError)) throw error;
  refuse(error);
} finally {
  await licensing.close();
}
