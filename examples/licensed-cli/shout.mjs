// A paid command-line tool. main.mjs runs it for you; to run it by hand, start `npx blazeauth-session emulate` and
// paste the variables that it prints.
import { BlazeauthError, describeLicensing, openLicensing } from 'blazeauth-session/licensing';

const VERSION = '1.0.0';
const HOUR = 3_600_000;

// A real tool has its API key in its code, and lets nobody choose the server.
const { BLAZEAUTH_API_KEY: apiKey, BLAZEAUTH_BALANCER_URL: balancerUrl } = process.env;
const [command, ...words] = process.argv.slice(2);
if (!apiKey || !balancerUrl || !['activate', 'status', 'sign-out', 'update', 'say'].includes(command)) {
  console.error('Usage: shout activate <key> | status | sign-out | update | say <words>');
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

/** The version that the vendor has published, if it is newer than this one. It is known offline too. */
function newerVersion() {
  const version = licensing.getSnapshot().app?.version ?? '';
  const isNewer = version.localeCompare(VERSION, 'en', { numeric: true }) > 0;
  // Only a plain release is offered, which also makes the server's text safe to print and to put in a path.
  return isNewer && /^\d+(\.\d+)*$/.test(version) ? version : undefined;
}

async function update() {
  const session = await licensing.session();
  const version = newerVersion();
  if (!version) return console.log(`Version ${VERSION} is the newest.`);
  const { downloadToFile } = await import('blazeauth-session/node');
  // The file appears only once its SHA-256 is right. Installing it is the packager's job.
  const { size } = await downloadToFile(session, 'update.bin', `shout-${version}.bin`);
  console.log(`Downloaded and verified shout-${version}.bin, ${size} bytes.`);
}

try {
  if (command === 'activate') console.log(describeLicensing(await licensing.activate(words.join(' '))));
  else if (command === 'status') console.log(describeLicensing(await licensing.refresh()));
  else if (command === 'sign-out') console.log(describeLicensing(await licensing.signOut()));
  else if (command === 'update' && licensing.status === 'active') await update();
  else if (licensing.hasLevel('pro')) console.log(words.join(' ').toUpperCase());
  else if (licensing.status === 'active') {
    console.error('Shouting needs a pro license.');
    process.exitCode = 1;
  } else refuse(licensing.getSnapshot());

  if (command !== 'update' && licensing.status === 'active' && newerVersion()) {
    console.error(`Version ${newerVersion()} is out. Run "shout update" to download it.`);
  }
} catch (error) {
  if (!(error instanceof BlazeauthError)) throw error;
  refuse(error);
} finally {
  await licensing.close();
}
