// Run inside a project that has the package: loads each entry point both ways, and puts each to work.
// Its arguments name entry points to leave out.
import assert from 'node:assert/strict';
import { get } from 'node:http';
import { createRequire } from 'node:module';
import { text } from 'node:stream/consumers';

const require = createRequire(import.meta.url);

const promised = {
  '.': ['createSession', 'openSession', 'createSessionMachine', 'BlazeauthError'],
  './machines': [
    'sessionMachine',
    'requestMachine',
    'framesMachine',
    'downloadMachine',
    'entitlementMachine',
    'licensingMachine',
  ],
  './node': ['downloadToFile', 'loadClientId', 'keychainCipher'],
  './socket': ['connectSocket'],
  './testing': ['startEmulator', 'fakeLicensing'],
  './inspect': ['connectInspector', 'startInspector'],
  './licensing': [
    'createLicensing',
    'openLicensing',
    'createLicensingMachine',
    'memoryStore',
    'browserCipher',
    'serveLicensing',
    'connectLicensing',
    'describeLicensing',
  ],
  './react': ['LicensingProvider', 'useLicensing', 'Licensed'],
  './element': ['defineLicenseGate'],
};
const offered = Object.keys(require('blazeauth-session/package.json').exports);
assert.deepEqual(offered.sort(), [...Object.keys(promised), './package.json'].sort());
for (const path of process.argv.slice(2)) delete promised[path];

async function loadAll(load) {
  const exported = {};
  for (const [path, names] of Object.entries(promised)) {
    const entry = await load(`blazeauth-session${path.slice(1)}`);
    for (const name of names) assert.ok(entry[name], `${path} lacks ${name}`);
    Object.assign(exported, entry);
  }
  return exported;
}

async function work({ BlazeauthError, ...api }, xstate) {
  const emulator = await api.startEmulator();
  const inspector = await api.startInspector({ port: 0 });
  const { apiKey, options, sample } = emulator;
  const signIn = { apiKey, clientId: 'test-device', license: sample.license };

  const session = await api.openSession({ ...options, ...signIn, inspect: inspector.inspect });
  assert.ok(session.actor instanceof xstate.Actor, "the session runs on the project's own xstate");
  assert.equal(session.actor.logic.config, api.sessionMachine.config);
  await api.downloadToFile(session, sample.file, 'downloaded.bin');
  assert.equal(require('node:fs').statSync('downloaded.bin').size, emulator.file(sample.file).size);
  await session.shutdown();

  const { license, ...identity } = signIn;
  const licensing = await api.openLicensing({
    ...options,
    ...identity,
    appName: 'test-app',
    store: api.memoryStore(),
  });
  assert.equal((await licensing.activate(license)).status, 'active');
  await licensing.close();

  // Node's fetch asks for a socket option that Wine lacks.
  const page = await new Promise((resolve) => get(inspector.url, { agent: false }, resolve));
  assert.match(await text(page), /<!doctype html>/i);
  await (await api.connectSocket(emulator.endpoint)).close();
  await assert.rejects(api.connectSocket('no URL'), BlazeauthError);
  await Promise.all([inspector.close(), emulator.close()]);
}

const imported = await loadAll((specifier) => import(specifier));
const required = await loadAll(require);
assert.deepEqual(Object.keys(required).sort(), Object.keys(imported).sort());
await work(imported, await import('xstate'));
await work(required, require('xstate'));
console.log(`${Object.keys(promised).length} entry points work by import and by require`);
