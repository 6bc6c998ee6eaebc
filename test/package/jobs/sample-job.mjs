// Runs one sample of the manual, with the names that the manual takes as given.
import { readFileSync } from 'node:fs';
import { openSession } from 'blazeauth-session';
import { memoryStore, openLicensing } from 'blazeauth-session/licensing';

const file = process.argv[2];
const code = readFileSync(file, 'utf8');
const { apiKey, clientId, license } = JSON.parse(process.env.SAMPLE_GIVEN);
Object.assign(globalThis, { apiKey, clientId, license, askForKey: async () => license });

const takes = (name) =>
  new RegExp(`(?<![-'\\w.])${name}\\b`).test(code) &&
  !new RegExp(`(const|let|import {) ${name}\\b`).test(code);

if (takes('session')) {
  const session = (globalThis.session = await openSession({ apiKey, clientId, license }));
  // A loop over the events lasts as long as the session.
  if (code.includes('panelEvents(')) {
    session.on('panel', () => session.shutdown());
    setImmediate(() => console.log('release'));
  }
}
if (takes('licensing')) {
  globalThis.licensing = await openLicensing({ appName: 'given', apiKey, clientId, store: memoryStore() });
  await globalThis.licensing.activate(license);
}

await import(`./${file}`);
// A sample may leave its session open, as an application does. Tests have only been defined so far.
if (!/from ["'](node:test|uvu)["']/.test(code)) process.stdout.write('', () => process.exit());
