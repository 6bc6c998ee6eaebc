import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { createConsumer } from '../package/consumer.js';
import { createFolder } from '../package/folder.js';
import { defer, rejection, suiteOf } from '../support/harness.js';
import { activate, ADA, agree, BOB, DAY, liveTogether, service, signOut } from './shared-life.js';

const test = suiteOf('Processes that share a license, from the packed package', 240_000);
const project = await createConsumer();
fs.cpSync(new URL('process.mjs', import.meta.url), join(project.path, 'process.mjs'));
const ONLINE = { status: 'active', isOnline: true };

async function computer(server = {}) {
  const { emulator, options, key } = await service(server);
  const home = createFolder().path;

  async function start(own = {}) {
    const child = fork('process.mjs', [JSON.stringify({ ...options, offlineFor: DAY, ...own })], {
      cwd: project.path,
      execArgv: [],
      env: { ...process.env, HOME: home, APPDATA: home, XDG_CONFIG_HOME: home },
    });
    const exited = once(child, 'exit');
    const kill = () => (child.kill('SIGKILL'), exited);
    defer(kill);
    const waiting = [];
    const answer = () => new Promise((resolve, reject) => waiting.push({ resolve, reject }));
    child.on('message', ({ id, value, error }) =>
      error ? waiting[id].reject(new Error(error)) : waiting[id].resolve(value),
    );
    function evaluate(work, argument) {
      child.send({ id: waiting.length, code: `(${work})(${JSON.stringify(argument)})` });
      return answer();
    }
    const close = () => evaluate(() => licensing.close()).then(kill);
    return { firstStatus: await answer(), evaluate, kill, close };
  }

  const recordPath = () =>
    join(
      home,
      fs.readdirSync(home, { recursive: true }).find((name) => name.endsWith('license.json')),
    );
  return { emulator, key, home, start, recordPath };
}

test('ten processes agree through a locked keychain, a pause, a sign-out and a second user', async () => {
  const { emulator, key, home, start, recordPath } = await computer();
  const own = { keychain: join(home, 'keychain'), retry: { minDelay: 200, maxDelay: 500 } };
  const lock = `${own.keychain}.locked`;
  await liveTogether({
    emulator,
    key,
    instances: await Promise.all(Array.from({ length: 10 }, () => start(own))),
    restart: (instance) => instance.kill().then(() => start(own)),
    lockKeychain: (isLocked) => (isLocked ? fs.writeFileSync(lock, '') : fs.rmSync(lock)),
    storedText: () => fs.readFileSync(recordPath(), 'utf8'),
  });
});

test('processes that first activate together make one client id and one cipher key', async () => {
  const { key, home, start } = await computer();
  const own = { keychain: join(home, 'keychain') };
  const all = await Promise.all(Array.from({ length: 5 }, () => start(own)));
  await Promise.all(all.map((each) => activate(each, key)));
  await agree([...all, await start(own)], { ...ONLINE, problem: null });
});

test('a reset holds against a process whose clock is four minutes fast', async () => {
  const { emulator, key, start } = await computer();
  const fast = await start({ clockShift: 240_000, recheckAfter: DAY / 2 });
  await activate(fast, key);
  await fast.close();
  // This one is within recheckAfter, so it does not connect and learns of the reset only from the record.
  const idle = await start({ clockShift: 240_000, recheckAfter: DAY / 2 });
  const connected = await start();
  await agree([connected], ONLINE);
  emulator.clearReceived();
  emulator.panel.resetClientId(key);
  await agree([connected, idle], { reason: 'reset' });
  await Promise.all([connected.close(), idle.close()]);
  await agree([await start({ clockShift: 240_000 })], { reason: 'reset' });
  assert.is(emulator.runCount('authorizeByLicense'), 0);
});

test("without a cipher, a process does not keep an account's levels once another has signed in", async () => {
  const { start } = await computer();
  const [one, other] = await Promise.all([start(), start()]);
  await activate(other, ADA);
  await activate(one, ADA);
  await signOut(one);
  await activate(one, BOB);
  await agree([other], { status: 'signedOut', levels: [] });
  await agree([one], { ...ONLINE, levels: ['bob'] });
});

test('after the folder is removed while the app runs, the same key activates and outlasts a restart', async () => {
  const { key, start, recordPath } = await computer();
  const app = await start();
  const { clientId } = await activate(app, key);
  fs.rmSync(dirname(recordPath()), { recursive: true });
  await activate(app, key);
  await app.kill();
  assert.is((await agree([await start()], ONLINE)).clientId, clientId);
});

test('an update of the app that adds a cipher signs nobody out, and encrypts the key', async () => {
  const { key, home, start, recordPath } = await computer();
  const old = await start();
  await activate(old, key);
  await old.close();
  const updated = await start({ keychain: join(home, 'keychain') });
  await agree([updated], { ...ONLINE, problem: null });
  await updated.close();
  assert.not.match(fs.readFileSync(recordPath(), 'utf8'), key);
});

test('a record that a tool has sorted and indented is the same record', async () => {
  const { emulator, key, start, recordPath } = await computer();
  const app = await start();
  await activate(app, key);
  await app.close();
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).toSorted()) : value;
  fs.writeFileSync(
    recordPath(),
    JSON.stringify(JSON.parse(fs.readFileSync(recordPath(), 'utf8')), sorted, 2),
  );
  emulator.faults.failLookups(100);
  assert.is((await start()).firstStatus, 'active');
});

test('runs during a rate-limit block send nothing', async () => {
  const { emulator, key, start } = await computer();
  const first = await start();
  await activate(first, key);
  await first.close();
  emulator.faults.refuseHandshakes(429, { retryAfter: 300_000 });
  const blocked = await start();
  await agree([blocked], { status: 'active', problem: 'rateLimit' });
  await blocked.close();
  emulator.clearReceived();
  for (let run = 0; run < 3; run++) {
    const app = await start();
    await agree([app], { status: 'active', problem: 'rateLimit' });
    await app.close();
  }
  assert.equal(emulator.received, []);
});

test('no key is presented while the client id cannot be read, and the user is in once it can', async () => {
  const { emulator, key, start, recordPath } = await computer();
  const first = await start();
  const { clientId } = await activate(first, key);
  await first.close();
  const path = join(dirname(recordPath()), 'blazeauth-client-id');
  fs.writeFileSync(path, '\0');
  emulator.clearReceived();
  const app = await start();
  await agree([app], { problem: 'storage' });
  await rejection(activate(app, key), { message: /client id/ });
  assert.is(emulator.runCount('authorizeByLicense'), 0);
  fs.writeFileSync(path, clientId);
  await agree([app], { ...ONLINE, problem: null });
});

if (process.geteuid?.() === 0) {
  test('a user is still in after an activation and a later run under sudo', async () => {
    const { emulator, key, home, start } = await computer();
    const user = 54_321;
    fs.chownSync(home, user, user);
    fs.chmodSync(project.path, 0o755);
    for (const work of [(app) => activate(app, key), (app) => app.evaluate(() => licensing.refresh())]) {
      const root = await start();
      await work(root);
      await root.close();
      const restore = emulator.faults.failLookups(100);
      const own = await start({ user });
      assert.is(own.firstStatus, 'active');
      restore();
      await own.evaluate(() => licensing.refresh());
      await agree([own], { ...ONLINE, problem: null });
      await own.close();
    }
  });
} else console.warn('SKIPPED: the test of sudo, which needs root');

test.run();
