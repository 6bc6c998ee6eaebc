// One run of an application on the packed package, with the default store and cache. It never calls close().
import { openLicensing } from 'blazeauth-session/licensing';

const [options, ...steps] = process.argv.slice(2);
const { key, name, later = 0, ...rest } = JSON.parse(options);
const { now } = Date;
Date.now = () => now() + later;
const licensing = await openLicensing(rest);
licensing.on('error', ({ message }) => console.log(`error: ${message}`));

const STEPS = {
  status: () => licensing.status,
  activate: async () => (await licensing.activate(key)).status,
  signOut: async () => (await licensing.signOut()).status,
  variable: () => licensing.getVariable(name),
  file: async () => (await licensing.getFile('update.bin')).length,
  exit: () => process.exit(),
  /** Whether anything that can dial has been loaded. */
  engine: () => process.moduleLoadList.some((module) => /^NativeModule (https?|tls)$/.test(module)),
};

for (const step of steps) console.log(String(await Promise.resolve(STEPS[step]()).catch(({ code }) => code)));
