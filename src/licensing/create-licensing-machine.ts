import { assign, type AnyActorRef } from 'xstate';
import { licensingMachine } from '../../machines/licensing/chart.js';
import type { LicensingContext } from '../../machines/licensing/context.js';
import { CHECKING } from '../../machines/licensing/snapshot.js';
import { unconfirmedRecordOf } from '../../machines/licensing/standing.js';
import { Sealed } from '../../machines/sealed.js';
import { randomId } from '../base/random-id.js';
import { createTime, type Clock } from '../calls/clock.js';
import { loadEngine } from './actors/load-engine.js';
import { activation, check } from './actors/prepare.js';
import { page, retry } from './actors/retry.js';
import { storage } from './actors/storage.js';
import { ticker } from './actors/ticker.js';
import { erasure } from './copies/erasure.js';
import { settingsOf, type LicensingOptions, type LicensingSettings } from './options.js';
import { platform } from './platform.js';
import type { LicensingRuntime } from './runtime.js';

export type LicensingMachine = typeof licensingMachine;

function createRuntime(settings: LicensingSettings, actorClock: Clock | undefined): LicensingRuntime {
  const clock = settings.session.clock ?? actorClock;
  const clientIds = platform.clientIdStoreOf(settings.appName);
  // Two seconds are a few round trips on a poor connection.
  return { ...settings, platform, clock, clientIds, time: createTime(clock), exitDelay: 2_000 };
}

/**
 * The licensing chart, wired to a store, a clock and the link chart.
 *
 * ```ts
 * const actor = createActor(createLicensingMachine({ appName, apiKey })).start();
 * actor.send(activateEvent(key));
 * ```
 */
export function createLicensingMachine(options: LicensingOptions): LicensingMachine {
  const settings = settingsOf(options);
  const { appName, policy, license } = settings;
  const machine = licensingMachine.provide({
    actions: {
      equip: assign(({ self }) => ({
        appName,
        policy,
        chance: Math.random(),
        configured: license === undefined ? null : unconfirmedRecordOf(new Sealed(license), randomId()),
        runtime: new Sealed(createRuntime(settings, (self as { clock?: Clock }).clock)),
      })),
    },
    // Two slots are typed for the simpler callbacks that an application can provide.
    actors: {
      store: storage as never,
      engine: loadEngine,
      activation,
      check,
      page,
      retry,
      ...(settings.cache && { erasure: erasure as never }),
      ticker: ticker as never,
    },
  });
  return ignoringSnapshots(machine);
}

/** A persisted snapshot, as a hot reload restores, has no link and may be stale. The store is the only memory. */
function ignoringSnapshots(machine: LicensingMachine): LicensingMachine {
  const provide = machine.provide.bind(machine);
  const persist = machine.getPersistedSnapshot.bind(machine);
  machine.provide = (implementations) => ignoringSnapshots(provide(implementations));
  // XState refuses to persist a child that was loaded late.
  machine.getPersistedSnapshot = (snapshot, options) => persist({ ...snapshot, children: {} }, options);
  machine.restoreSnapshot = (snapshot, scope) => {
    // Of a listener, a snapshot keeps only the id. The parent is the one actor that can be found again.
    const { context } = snapshot as unknown as { context?: LicensingContext };
    const listener = context?.listener ? (scope.self as AnyActorRef)._parent : undefined;
    // The parent was restored too, and believes what it was last told.
    if (listener) scope.defer(() => listener.send({ type: 'licensing.snapshot', snapshot: CHECKING }));
    return machine.getInitialSnapshot(scope, { listener });
  };
  return machine;
}
