import { createActor } from 'xstate';
import { harmless } from '../base/harmless.js';
import { holding } from '../base/holding.js';
import { backgroundClock } from '../calls/clock.js';
import { createLicensingMachine } from './create-licensing-machine.js';
import { licensingOf, type Licensing } from './licensing-of.js';
import type { LicensingOptions } from './options.js';
import { platform } from './platform.js';
import { isAnswered, waitUntil } from './wait-until.js';

/** Does no I/O until `start()`, so it is safe in a module that a server renders. It throws for bad options. */
export function createLicensing(options: LicensingOptions): Licensing {
  const machine = createLicensingMachine(options);
  const { inspect, clock = backgroundClock } = options;
  return licensingOf(
    createActor(machine, { id: 'licensing', clock, ...(inspect && { inspect: harmless(inspect) }) }),
  );
}

/**
 * Starts licensing, and resolves at the first status other than `checking`. It rejects only for bad options.
 *
 * ```ts
 * const licensing = await openLicensing({ appName: 'my-app', apiKey, offlineFor: 3 * 86_400_000 });
 * if (licensing.status === 'signedOut') await licensing.activate(await askForKey());
 * if (licensing.hasLevel('pro')) unlock();
 * ```
 */
export async function openLicensing(options: LicensingOptions): Promise<Licensing> {
  const licensing = createLicensing(options).start();
  const decided = waitUntil(
    licensing.actor,
    (snapshot) => snapshot.hasTag('active') || snapshot.hasTag('locked') || isAnswered(snapshot),
  );
  await holding(platform.hold, decided);
  return licensing;
}
