// An application on the packed package, with the default store. It runs each function that its parent sends.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { runInThisContext } from 'node:vm';
import { openLicensing } from 'blazeauth-session/licensing';
import { keychainCipher } from 'blazeauth-session/node';

const { keychain, clockShift = 0, user, ...options } = JSON.parse(process.argv[2]);
const { now } = Date;
Date.now = () => now() + clockShift;

// While it is locked it looks empty.
const entry = {
  getPassword: () =>
    existsSync(keychain) && !existsSync(`${keychain}.locked`) ? readFileSync(keychain, 'utf8') : null,
  setPassword: (key) => writeFileSync(keychain, key),
};

if (user) {
  // The checkout may be closed to that user, so the engine is loaded first.
  await import('blazeauth-session');
  process.setgid(user);
  process.setuid(user);
}

globalThis.licensing = await openLicensing({
  ...options,
  ...(keychain && { cipher: keychainCipher(entry) }),
});
// tsx names the functions that a test sends with this helper.
globalThis.__name = (target) => target;
process.on('message', async ({ id, code }) => {
  try {
    process.send({ id, value: await runInThisContext(code) });
  } catch (error) {
    process.send({ id, error: error.message });
  }
});
process.send({ id: 0, value: licensing.status });
