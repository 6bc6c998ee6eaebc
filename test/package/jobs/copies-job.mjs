// Loads the package twice, by import and by require, and hands what one copy makes to the other.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

async function copyBy(load) {
  const entries = await Promise.all(
    ['', '/node', '/testing', '/licensing'].map((path) => load(`blazeauth-session${path}`)),
  );
  return Object.assign({}, ...entries);
}

async function mix(one, other) {
  assert.notEqual(one.BlazeauthError, other.BlazeauthError);
  const emulator = await one.startEmulator();
  const { apiKey, options, sample } = emulator;
  const rateLimit = other.createRateLimiter({ actions: 20 });
  const session = await one.openSession({
    ...options,
    apiKey,
    clientId: 'test-device',
    license: sample.license,
    rateLimit,
  });

  const error = await session.getVariable('no-such-variable').catch((thrown) => thrown);
  assert.ok(error instanceof other.BlazeauthError);
  class Own extends other.BlazeauthError {}
  assert.ok(!(error instanceof Own) && new Own('status', '') instanceof Own);
  for (const impostor of [null, 'text', { ...error }, new Error()])
    assert.ok(!(impostor instanceof one.BlazeauthError));

  assert.equal(other.sessionOf(session.actor), session);
  assert.ok(other.selectHasLevel(session.actor.getSnapshot(), 'pro'));
  const notice = await new Promise((resolve) => {
    session.actor.on('*', resolve);
    session.actor.send(other.callEvent('getVariable', ['motd']));
  });
  assert.ok(notice.result instanceof other.Sealed);
  assert.equal(notice.result.reveal(), 'Hello from the emulator');

  emulator.faults.file({ stallAt: 1000 });
  const { promise: progressed, resolve: onProgress } = withResolvers();
  const stopped = other
    .downloadToFile(session, sample.file, 'mixed.bin', { onProgress })
    .catch((thrown) => thrown);
  await progressed;
  const resume = await session.stopDownload(sample.file);
  assert.ok(resume && (await stopped) instanceof one.BlazeauthError);
  const { checksum } = await other.downloadToFile(session, sample.file, 'mixed.bin', { resume });
  assert.equal(checksum, emulator.file(sample.file).checksum);

  let spare = 0;
  while (rateLimit.trySpend()) spare++;
  assert.equal(spare, 20 - emulator.packets().length, "the session spent the other copy's budget");
  await session.shutdown({ timeout: 0 });

  const shared = other.createRateLimiter({ actions: 4 });
  const device = { appName: 'test-app', apiKey, clientId: 'test-device', store: other.memoryStore() };
  const licensing = one.createLicensing({ ...options, ...device, rateLimit: shared });
  const { port1, port2 } = new MessageChannel();
  other.serveLicensing(licensing, port1);
  const remote = one.connectLicensing(port2);
  await assert.rejects(remote.activate('x'), { code: 'invalid_argument' });
  assert.equal((await remote.activate(sample.license)).status, 'active');
  assert.deepEqual([shared.trySpend(), shared.trySpend()], [true, false]);
  assert.equal(other.selectLicensing(licensing.actor.getSnapshot()).status, 'active');
  port1.close();
  await licensing.close();
  await emulator.close();
}

function withResolvers() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}

const imported = await copyBy((specifier) => import(specifier));
const required = await copyBy(createRequire(import.meta.url));
await mix(imported, required);
await mix(required, imported);
console.log('the copies mix');
