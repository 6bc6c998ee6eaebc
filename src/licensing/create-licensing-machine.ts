import { assign } from 'xstate';
import { licensingMachine } from '../../machines/licensing/chart.js';
import { Sealed } from '../../machines/sealed.js';
import { ticker } from './actors/ticker.js';
import { retry } from './actors/retry.js';
import { activation, check, session } from './actors/server.js';
import { store } from './actors/store.js';
import { createRuntime } from './create-runtime.js';
import { settingsOf, type LicensingOptions } from './options.js';
import type { LicensingActor } from './runtime.js';

export type LicensingMachine = typeof licensingMachine;

/**
 * The licensing chart, wired to a store, a clock and the session chart.
 *
 * ```ts
 * const actor = createActor(createLicensingMachine({ appName, apiKey })).start();
 * actor.send({ type: 'activate', proof: new Sealed(key) });
 * ```
 */
export function createLicensingMachine(options: LicensingOptions): LicensingMachine {
  return ignoringSnapshots(wire(options));
}

/** For an actor that is never restored from a snapshot. */
export function wire(options: LicensingOptions): LicensingMachine {
  const settings = settingsOf(options);
  return licensingMachine.provide({
    actions: {
      equip: assign(({ self }) => ({
        policy: settings.policy,
        runtime: new Sealed(createRuntime(self as LicensingActor, settings)),
      })),
    },
    actors: { activation, ticker, check, retry, session, store },
  });
}

/** A persisted snapshot, as a hot reload restores, has no link and may be stale. The store is the only memory. */
function ignoringSnapshots(machine: LicensingMachine): LicensingMachine {
  const provide = machine.provide.bind(machine);
  machine.provide = (implementations) => ignoringSnapshots(provide(implementations));
  machine.restoreSnapshot = (_snapshot, scope) => machine.getInitialSnapshot(scope);
  return machine;
}
