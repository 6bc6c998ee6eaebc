import * as assert from 'uvu/assert';
import { platformClock } from '../../src/calls/clock.js';
import { signIn, simulation } from '../recovery/simulation.js';
import { DIALECTS, record, suiteOf } from '../support/harness.js';
import { machineOn, replace } from './machine.js';

const test = suiteOf('a hidden tab, whose timers run once a minute');

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

async function hiddenTab(dialect) {
  const world = await simulation({ dialect });
  const { clock, emulator } = world;
  const { timers, sleep } = machineOn(clock, { countsSleep: true });
  const { clearTimeout: clearReal } = globalThis;
  replace(globalThis, 'setTimeout', (callback, delay = 0) => {
    const due = Math.ceil((clock.elapsed + Math.max(1, delay)) / MINUTE) * MINUTE;
    return timers.setTimeout(callback, due - clock.elapsed);
  });
  replace(globalThis, 'clearTimeout', (timer) =>
    timer?.due ? timers.clearTimeout(timer) : clearReal(timer),
  );
  const { session } = world.addSession({ clock: platformClock, endpoint: emulator.endpoint });
  await signIn(session, emulator);
  return { ...world, session, sleep };
}

for (const dialect of DIALECTS) {
  test(`${dialect}: it is not taken for a device that slept, and a real sleep still is`, async () => {
    const { emulator, session, sleep, run } = await hiddenTab(dialect);
    const changes = [record(session, 'state'), record(session, 'entitlement')];
    await run(HOUR);
    assert.equal([changes, emulator.runCount('getCurrentLicense')], [[[], []], 0]);
    sleep(HOUR);
    await run(3 * MINUTE);
    assert.is(emulator.runCount('getCurrentLicense'), 1);
  });
}

test.run();
