import { MessageChannel } from 'node:worker_threads';
import * as assert from 'uvu/assert';
import { reactive, ref } from 'vue';
import {
  connectLicensing,
  describeLicensing,
  openLicensing,
  serveLicensing,
} from '../../src/licensing/index.js';
import { DAY, HOUR, device, reaches, standing, statuses } from '../licensing/scene.js';
import { SteppedClock } from '../recovery/stepped-clock.js';
import { defer, rejection, suiteOf } from '../support/harness.js';
import { machineOn } from './machine.js';

const test = suiteOf('licensing and its bridge, on real machines');

function bridged(licensing) {
  const { port1, port2 } = new MessageChannel();
  defer(() => port1.close());
  serveLicensing(licensing, port1);
  return connectLicensing(port2);
}

/** An activated device, whose own clocks can be wrong and can sleep, and a server that keeps true time. */
async function sleeper(client = {}, quirks = {}) {
  const clock = new SteppedClock();
  const machine = machineOn(clock, quirks);
  const scene = await device({ clock }, { clock: machine.timers, ...client });
  const licensing = await scene.activated();
  return { ...scene, ...machine, clock, licensing, seen: statuses(licensing) };
}

for (const countsSleep of [false, true]) {
  const title = countsSleep ? 'timers that count sleep' : 'timers that stop in sleep';

  test(`${title}: a device that wakes past its allowance on a dead link is locked, and back within seconds`, async () => {
    const { emulator, licensing, clock, sleep } = await sleeper({ offlineFor: HOUR }, { countsSleep });
    emulator.faults.stall();
    sleep(9 * HOUR);
    assert.not.ok(licensing.hasLevel('pro'));
    await new Promise((resolve) => setImmediate(resolve));
    clock.advance(6000);
    await new Promise((resolve) => setImmediate(resolve));
    clock.advance(100);
    await reaches(licensing, { status: 'active', isOnline: true });
  });

  test(`${title}: a sleep counts towards the wait for a retry`, async () => {
    const retry = { minDelay: HOUR, maxDelay: HOUR };
    const scene = await sleeper({ offlineFor: 0, retry }, { countsSleep });
    await scene.licensing.close();
    const mend = scene.outage();
    const licensing = await scene.open();
    assert.is(standing(licensing), 'locked offline');
    mend();
    scene.sleep(2 * HOUR);
    scene.clock.advance(2000);
    await reaches(licensing, { status: 'active' });
  });

  test(`${title}: a sleep within the allowance locks nobody out`, async () => {
    const { licensing, clock, sleep, seen } = await sleeper({}, { countsSleep });
    sleep(9 * HOUR);
    clock.advance(1000);
    await reaches(licensing, { isOnline: true });
    assert.equal(seen, ['active']);
  });
}

for (const days of [-90, 90]) {
  test(`a clock that was ${days} days off is put right: the server is asked at once`, async () => {
    const { licensing, clock, setWrongBy } = await sleeper({}, { wrongBy: days * DAY });
    setWrongBy(0);
    clock.advance(1000);
    await reaches(licensing, { status: 'active', isOnline: true, confirmedAt: clock.now() });
    assert.ok(Math.abs(licensing.getSnapshot().expiresAt - clock.start - 30 * DAY) <= 1000);
    assert.ok(licensing.hasLevel('pro'));
  });
}

for (const wrap of [(value) => ref(value).value, reactive, (value) => new Proxy(value, {})]) {
  test(`it works behind ${wrap.name || wrap}, as do its options, its session and the bridge`, async () => {
    const { emulator, options } = await device();
    const { login, password, license } = emulator.sample;
    const licensing = wrap(await openLicensing(wrap({ ...options })));
    defer(() => licensing.close());
    await licensing.activate(wrap({ login, password }));
    assert.equal([licensing.status, licensing.hasLevel('pro')], ['active', true]);
    assert.is(await wrap(await licensing.session()).getVariable('motd'), 'Hello from the emulator');
    const remote = wrap(bridged(licensing));
    await remote.signOut();
    await remote.activate(wrap({ login, password }), wrap({ timeout: 60_000 }));
    assert.equal([...(await remote.activate(license)).levels], ['pro']);
  });
}

const pasted = (key: string) => `\u202a\u200b${key} \u202c\n`;

test('pasted keys work, and the record is the same as for clean ones', async () => {
  const { options, key, open } = await device();
  const licensing = await open({ apiKey: pasted(options.apiKey) });
  await bridged(licensing).activate(pasted(key));
  await licensing.close();
  assert.is((await open()).status, 'active');
});

test('a refusal names what is odd in a key, across the bridge too', async () => {
  const { options, key, open } = await device();
  await rejection(open({ apiKey: `“${options.apiKey}”` }), { message: /smart quotes/ });
  const licensing = await open();
  for (const handle of [licensing, bridged(licensing)]) {
    const refusal = await rejection(handle.activate(key.replace('-', '–')), { message: /a dash/ });
    assert.match(describeLicensing(refusal), 'an unusual character');
  }
});

test('an argument of the wrong kind is refused with the kind', async () => {
  const { options, open } = await device();
  const promise = Promise.resolve('secret-value');
  await rejection(openLicensing(Promise.resolve(options)), { message: /a promise/ });
  for (const name of ['appName', 'apiKey', 'clientId', 'store', 'cipher', 'retry', 'tls']) {
    await rejection(open({ [name]: promise }), { message: new RegExp(`${name} .* a promise`) });
  }
  await rejection(open({ apiKey: undefined }), { message: /apiKey .* undefined/ });
  const licensing = await open();
  for (const handle of [licensing, bridged(licensing)]) {
    for (const [proof, message] of [
      [undefined, /undefined/],
      [promise, /a promise/],
      [123_456, /a number/],
    ]) {
      await rejection(handle.activate(proof), { code: 'invalid_argument', message });
    }
  }
});

test.run();
