import { assign, createActor } from 'xstate';
import { entitlementMachine } from '../../machines/entitlement/chart.js';
import { backoffDelay } from '../../machines/session/recovery-rules.js';
import { Sealed } from '../../machines/sealed.js';
import { sessionMachine } from '../../machines/session/chart.js';
import type { SessionInput } from '../../machines/session/context.js';
import { alarm } from '../actors/alarm.js';
import { forwardCalls } from '../actors/forward-calls.js';
import { heartbeat } from '../actors/heartbeat.js';
import { lookup } from '../actors/lookup.js';
import { network } from '../actors/network.js';
import { replay } from '../actors/replay.js';
import { platformClock } from '../calls/clock.js';
import { createRuntime } from '../calls/runtime.js';
import type { Settings } from '../calls/settings.js';
import { fromSocket } from '../actors/socket/from-socket.js';
import type { SessionActor } from '../calls/session-services.js';
import { verifier } from '../actors/verifier.js';
import type { SessionOptions } from './options.js';
import { restoreAsNew } from './restore-as-new.js';
import { settingsOf } from './settings-of.js';
import { platform } from '../transport/platform.js';

export type SessionMachine = typeof sessionMachine;

let sharedMachine: SessionMachine | undefined;
let wiredEntitlement: typeof entitlementMachine | undefined;

/**
 * The session chart, wired to the network. Each actor made from it is a session of its own.
 *
 * ```ts
 * const actor = createActor(createSessionMachine()).start();
 * actor.send({ type: 'connect' });
 * actor.send(callEvent('initialize', [{ apiKey, clientId }]));
 * ```
 */
export function createSessionMachine(options?: SessionOptions): SessionMachine {
  const settings = settingsOf(options);
  return wire(() => settings);
}

/** A wired chart weighs 100 kB, so sessions that need no chart of their own share one and bring their settings. */
export function startSessionActor(options?: SessionOptions): SessionActor {
  const settings = settingsOf(options);
  const { clock, inspect } = settings;
  sharedMachine ??= wire((input) => (input as Sealed<Settings>).reveal());
  return createActor(sharedMachine, {
    id: 'session',
    input: new Sealed(settings) as SessionInput,
    clock: clock ?? platformClock,
    ...(inspect && { inspect }),
  }).start();
}

function wire(settingsFor: (input: unknown) => Settings): SessionMachine {
  const machine = sessionMachine.provide({
    actions: {
      equip: assign(({ self, event }) => {
        const settings = settingsFor((event as { input?: unknown }).input);
        return {
          policy: settings.policy,
          runtime: new Sealed(createRuntime(self as SessionActor, settings)),
        };
      }),
    },
    actors: {
      entitlement: (wiredEntitlement ??= entitlementMachine.provide({
        actors: { alarm },
      })),
      socket: fromSocket(platform.dial),
      dispatch: forwardCalls,
      heartbeat,
      lookup,
      network,
      replay,
      verifier,
    },
    delays: { backoff: ({ context }) => backoffDelay(context, Math.random()) },
  });
  return restoreAsNew(machine);
}
